'use client';

import { useMutation } from '@tanstack/react-query';
import { CircleCheck, CircleX, LogIn, PlugZap } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { Notice } from '@/components/ui/notice';
import { useUrlState } from '@/components/ui/use-url-state';
import { call, write } from '@/lib/client/call';
import { startTestSignIn, testSso, type SsoCheck, type SsoSettings } from '@/lib/contracts/sso';
import { TestReportDialog } from './test-report-dialog';

export function ConnectionTests({ settings: { lastTest, testedAt } }: { settings: SsoSettings }): ReactNode {
  const url = useUrlState();
  const checking = useMutation({ mutationFn: () => write(testSso) });
  const leaving = useMutation({
    mutationFn: () => call(startTestSignIn),
    onSuccess: (reply) => location.assign(reply.url),
  });
  const error = checking.error ?? leaving.error;

  return (
    <>
      <div className="flex flex-wrap gap-2">
        <Button busy={checking.isPending} onClick={() => checking.mutate()}>
          {!checking.isPending && <PlugZap />} Test connection
        </Button>
        <Button variant={testedAt ? 'secondary' : 'primary'} busy={leaving.isPending} onClick={() => leaving.mutate()}>
          {!leaving.isPending && <LogIn />} Test sign-in
        </Button>
        {lastTest && (
          <Button variant="ghost" onClick={() => url.set({ report: 1 })}>
            Last report
          </Button>
        )}
      </div>
      {error && <Notice tone="danger">{error.message}</Notice>}
      {checking.data && <Checks {...checking.data} />}
      {lastTest && url.get('report') && (
        <TestReportDialog report={lastTest} onClose={() => url.set({ report: undefined })} />
      )}
    </>
  );
}

function Checks({ success, message, checks }: { success: boolean; message: string; checks: SsoCheck[] }): ReactNode {
  return (
    <>
      <Notice tone={success ? 'success' : 'danger'}>
        {success ? message : 'A check failed. It says below what to fix.'}
      </Notice>
      <ul aria-label="Checks" className="flex flex-col gap-3 px-3">
        {checks.map(({ name, ok, detail }) => (
          <li key={name} className="flex gap-2.5">
            {ok ? <CircleCheck className="mt-0.5 text-success-ink" /> : <CircleX className="mt-0.5 text-danger-ink" />}
            <div className="min-w-0 wrap-anywhere">
              <p className="font-medium">
                {name}
                <span className="sr-only">{ok ? ' passed' : ' failed'}</span>
              </p>
              <p className="text-muted">{detail}</p>
            </div>
          </li>
        ))}
      </ul>
    </>
  );
}
