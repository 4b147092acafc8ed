import type { RateLimitName } from '@/lib/contracts/rate-limits';
import type { Account } from '@/lib/generated/prisma/client';
import { networkOf } from '../platform/addresses';
import { acrossTenants } from '../platform/database/across-tenants';
import { passwordMatches } from '../platform/passwords';
import { refund, spend } from '../platform/rate-limit';
import type { RequestContext } from '../platform/request-context';
import { recordFailedSignIn } from './failed-sign-in';
import { isKnownDevice } from './known-device';

interface Attempt {
  email: string;
  password: string;
  /** The organization that the attempt named, whose log alone records a failure. */
  tenantId?: string | undefined;
}

/** Every check of a password, on any route, goes through here: it is limited, and a failure is audited. */
export async function checkPassword(
  request: RequestContext,
  { email, password, tenantId }: Attempt,
): Promise<Account | null> {
  const network = networkOf(request.ipAddress);
  await spend(request, 'passwordCheck', `${network} ${email}`);

  // Counted as a failure first and taken back otherwise, so that racing guesses cannot all slip under the limit.
  const failures: [RateLimitName, string][] = [
    ['passwordFailuresByAddress', network],
    // Browsers that signed in before have a count of their own, which strangers cannot use up.
    ['passwordFailuresByEmail', isKnownDevice(request.deviceCookie, email) ? `known ${email}` : email],
  ];
  const spent: typeof failures = [];
  let failed = false;
  try {
    for (const [limit, subject] of failures) {
      spent.push([limit, subject]);
      await spend(request, limit, subject);
    }
    const account = await acrossTenants((db) => db.account.findUnique({ where: { email } }));
    if (await passwordMatches(password, account?.passwordHash)) return account;
    failed = true;
    await recordFailedSignIn(request, account?.id, 'wrong_password', tenantId);
    return null;
  } finally {
    if (!failed) await refund(spent);
  }
}
