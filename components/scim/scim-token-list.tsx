'use client';

import { useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { Pager } from '@/components/ui/pager';
import { QueryView } from '@/components/ui/query-view';
import { RelativeTime } from '@/components/ui/relative-time';
import { Table, type Column } from '@/components/ui/table';
import { useUrlState } from '@/components/ui/use-url-state';
import { write } from '@/lib/client/call';
import { useApi } from '@/lib/client/use-api';
import { listScimTokens, revokeScimToken, type ScimToken } from '@/lib/contracts/scim';

export function ScimTokenList(): ReactNode {
  const url = useUrlState();
  const query = useApi(listScimTokens, { query: { page: url.page } });
  const [revoking, setRevoking] = useState<ScimToken>();
  const columns: Column<ScimToken>[] = [
    { header: 'Token', kind: 'main', cell: ({ name }) => <p className="truncate font-medium">{name}</p> },
    { header: 'Created', kind: 'wide', cell: ({ createdAt }) => <RelativeTime value={createdAt} /> },
    { header: 'Used', cell: ({ lastUsedAt }) => <RelativeTime value={lastUsedAt} /> },
    {
      header: 'Actions',
      kind: 'actions',
      cell: (token) => (
        <Button size="small" aria-label={`Revoke ${token.name}`} onClick={() => setRevoking(token)}>
          Revoke
        </Button>
      ),
    },
  ];
  return (
    <QueryView query={query}>
      {({ tokens, pagination }) => (
        <>
          {pagination.totalCount === 0 ? (
            <p className="px-5 py-4 text-muted">
              No directory is connected. Create a token, and give it to yours with the URL.
            </p>
          ) : (
            <Table label="SCIM tokens" columns={columns} rows={tokens} rowKey={({ id }) => id} />
          )}
          <Pager pagination={pagination} onPage={(page) => url.set({ page })} />
          {revoking && (
            <FormDialog
              destructive
              title={`Revoke ${revoking.name}?`}
              description="The directory that uses it stops syncing at once, so people who leave will keep their access. Members and groups stay as they are."
              submitLabel="Revoke token"
              onSubmit={() => write(revokeScimToken, { params: { tokenId: revoking.id } })}
              onClose={() => setRevoking(undefined)}
            />
          )}
        </>
      )}
    </QueryView>
  );
}
