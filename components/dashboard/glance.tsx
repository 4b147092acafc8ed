'use client';

import { FolderKanban, UserRound, Users, type LucideIcon } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useApi } from '@/lib/client/use-api';
import { getTenant } from '@/lib/contracts/tenants';
import { useUser } from '@/stores/useAuthStore';

/** What every role may know of the organization. */
export function Glance(): ReactNode {
  const { role, isOwner } = useUser();
  const { data } = useApi(getTenant, {});
  const room = (limit: number | null | undefined): string => (limit ? `of ${limit.toLocaleString('en')}` : '');
  return (
    <div className="grid gap-4 sm:grid-cols-3">
      <Figure
        href="/settings/members"
        icon={Users}
        label="Members and invitations"
        value={data?.usage.members}
        note={room(data?.limits.members)}
      />
      <Figure
        href="/projects"
        icon={FolderKanban}
        label="Projects"
        value={data?.usage.projects}
        note={room(data?.limits.projects)}
      />
      <Figure href="/settings/organization" icon={UserRound} label="Your role" value={isOwner ? 'Owner' : role} />
    </div>
  );
}

interface FigureProps {
  href: string;
  icon: LucideIcon;
  label: string;
  value: number | string | null | undefined;
  note?: string;
}

function Figure({ href, icon: Icon, label, value, note }: FigureProps): ReactNode {
  return (
    <Link href={href} prefetch={false} className="card flex flex-col gap-1.5 px-5 py-4 hover:border-line-strong">
      <span className="flex items-center gap-2 text-[13px] text-muted">
        <Icon /> {label}
      </span>
      <span className="text-muted">
        <span className="mr-1 text-2xl font-semibold tracking-tight text-ink">
          {value?.toLocaleString('en') ?? '–'}
        </span>{' '}
        {note}
      </span>
    </Link>
  );
}
