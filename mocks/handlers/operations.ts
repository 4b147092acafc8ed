import type { HttpHandler } from 'msw';
import { getHealth, getReadiness, listLocalMail } from '@/lib/contracts/operations';
import { mock } from '../mock';
import { hoursAgo, newId, tenant, user } from '../sample';

export const handlers: HttpHandler[] = [
  mock(getHealth, () => ({ status: 'ok' as const })),
  mock(getReadiness, () => ({ status: 'ok' as const })),
  mock(listLocalMail, ({ request }) => ({
    messages: [
      {
        id: newId(),
        to: 'new.colleague@example.com',
        subject: `You are invited to join ${tenant.name}`,
        sentAt: hoursAgo(3),
        paragraphs: [`${user.fullName} invited you to join ${tenant.name} as a member.`],
        action: { label: 'Accept invitation', url: new URL('/accept-invitation?token=sample', request.url).href },
      },
    ],
  })),
];
