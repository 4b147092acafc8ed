import * as contract from '@/lib/contracts/accounts';
import { plainPage } from '@/lib/server/http/plain-page';
import { rawRoute } from '@/lib/server/http/route';
import { verifyEmail } from '@/lib/server/modules/accounts/verify-email';

export const GET = rawRoute(
  contract.verifyEmailByLink,
  async ({ http, request, query }) =>
    plainPage({
      status: 200,
      title: 'Email verified',
      // A HEAD is served by this handler too, and is never a person.
      paragraphs: http.method === 'HEAD' ? [] : [await verifyEmail(request, query.token)],
      link: { label: 'Sign in', path: '/login' },
    }),
  ({ status, code, message }) =>
    plainPage({
      status,
      title: 'Email not verified',
      paragraphs: [code === 'invalid_input' ? 'This link is incomplete.' : message],
      link: { label: 'Get a new link', path: '/verify-email' },
    }),
);
