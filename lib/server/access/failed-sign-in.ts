import { setTimeout as sleep } from 'node:timers/promises';
import { acrossTenants } from '../platform/database/across-tenants';
import { isAppError } from '../platform/errors';
import { log } from '../platform/log';
import { metrics } from '../platform/metrics';
import type { RequestContext } from '../platform/request-context';
import { auditAccount } from './audit-account';

/** A failure takes this long after the hash, so that writing an audit row does not give away a known email. */
const FAILURE_MILLISECONDS = 40;

export async function recordFailedSignIn(
  request: RequestContext,
  accountId: string | undefined,
  reason: string,
  tenantId?: string,
): Promise<void> {
  metrics().signIns('failed');
  const changes = { reason: { from: null, to: reason } };
  const recording = accountId
    ? acrossTenants((db) =>
        auditAccount(db, request, { accountId, tenantId, action: 'session.sign_in_failed', changes }),
      )
    : undefined;
  await Promise.all([
    // An error here would be an answer that only known emails get.
    recording?.catch((err: unknown) => log().error({ err, requestId: request.id }, 'A failed sign-in was not audited')),
    sleep(FAILURE_MILLISECONDS),
  ]);
}

/** Runs the rest of a sign-in, and audits its refusal. */
export async function auditingRefusal<T>(
  request: RequestContext,
  { accountId, tenantId }: { accountId: string; tenantId?: string | null | undefined },
  attempt: () => Promise<T>,
): Promise<T> {
  try {
    return await attempt();
  } catch (error) {
    if (isAppError(error)) await recordFailedSignIn(request, accountId, error.code, tenantId ?? undefined);
    throw error;
  }
}
