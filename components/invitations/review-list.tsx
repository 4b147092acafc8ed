'use client';

import { useState, type ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import { Button } from '@/components/ui/button';
import { DialogActions } from '@/components/ui/dialog';
import { Form, SubmitButton } from '@/components/ui/form';
import { Notice } from '@/components/ui/notice';
import { Pager } from '@/components/ui/pager';
import { Table, type Column } from '@/components/ui/table';
import type { Tone } from '@/components/ui/tone';
import type { Reply } from '@/lib/contracts/endpoint';
import type { ImportedRow, importInvitations } from '@/lib/contracts/invitations';
import { paginationOf } from '@/lib/contracts/paging';

export type Preview = Reply<typeof importInvitations>;
type NumberedRow = ImportedRow & { index: number };

const PAGE_SIZE = 8;

const OUTCOMES: Record<ImportedRow['outcome'], { label: string; tone: Tone }> = {
  Invite: { label: 'To invite', tone: 'success' },
  Invalid: { label: 'Invalid', tone: 'danger' },
  OverLimit: { label: 'No seat', tone: 'warning' },
  AlreadyMember: { label: 'Already a member', tone: 'neutral' },
  AlreadyInvited: { label: 'Already invited', tone: 'neutral' },
  Duplicate: { label: 'Duplicate', tone: 'neutral' },
};

const COLUMNS: Column<NumberedRow>[] = [
  { header: 'Line', cell: ({ line }) => <span className="text-muted tabular-nums">{line}</span> },
  {
    header: 'Person and outcome',
    kind: 'main',
    cell: ({ email, fullName, role, outcome, message }) => (
      <div className="flex items-start justify-between gap-x-3 gap-y-1 max-sm:flex-col">
        <div className="min-w-0 wrap-anywhere">
          <p className="font-medium">{email || '—'}</p>
          <p className="text-[13px] text-muted">{[fullName, role, message].filter(Boolean).join(' · ')}</p>
        </div>
        <Badge tone={OUTCOMES[outcome].tone}>{OUTCOMES[outcome].label}</Badge>
      </div>
    ),
  },
];

interface ReviewListProps {
  preview: Preview;
  onBack: () => void;
  onSubmit: () => Promise<void>;
}

export function ReviewList({ preview: { rows, summary, notes }, onBack, onSubmit }: ReviewListProps): ReactNode {
  const [{ only, page }, setView] = useState({ only: '', page: 1 });
  const withOutcome = (wanted: string): ImportedRow[] => rows.filter(({ outcome }) => !wanted || outcome === wanted);
  const shown = withOutcome(only).map((row, index) => ({ ...row, index }));
  const admins = withOutcome('Invite').filter(({ role }) => role === 'Admin').length;

  return (
    <Form onSubmit={onSubmit}>
      {notes.length > 0 && (
        <Notice>
          {notes.map((note) => (
            <p key={note}>{note}</p>
          ))}
        </Notice>
      )}
      {admins > 0 && (
        <Notice tone="warning">
          {admins === 1 ? '1 person is' : `${admins.toLocaleString('en')} people are`} invited as Admin, to manage
          members, sign-in and AI agents.
        </Notice>
      )}
      <div role="group" aria-label="Show rows" className="flex flex-wrap gap-1.5">
        {[['', { label: 'All' }] as const, ...Object.entries(OUTCOMES)].map(([outcome, { label }]) => {
          const { length } = withOutcome(outcome);
          return (
            length > 0 && (
              <Button
                key={outcome}
                size="small"
                aria-pressed={only === outcome}
                onClick={() => setView({ only: outcome, page: 1 })}
              >
                {label} <span className="font-normal tabular-nums">{length.toLocaleString('en')}</span>
              </Button>
            )
          );
        })}
      </div>
      <div className="rounded-lg border">
        <Table
          label="Rows of the list"
          columns={COLUMNS}
          rows={shown.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE)}
          rowKey={({ index }) => index}
        />
        <Pager
          pagination={paginationOf({ page, limit: PAGE_SIZE }, shown.length)}
          onPage={(next) => setView({ only, page: next })}
        />
      </div>
      {/* In reach however long the rows make the dialog. The offset undoes the padding around a dialog. */}
      <div className="sticky -bottom-3 -my-3 bg-surface py-3 sm:-bottom-[10vh]">
        <DialogActions>
          <Button onClick={onBack}>Back</Button>
          <SubmitButton disabled={summary.invite === 0}>
            {summary.invite === 0
              ? 'Nobody to invite'
              : `Send ${summary.invite.toLocaleString('en')} ${summary.invite === 1 ? 'invitation' : 'invitations'}`}
          </SubmitButton>
        </DialogActions>
      </div>
    </Form>
  );
}
