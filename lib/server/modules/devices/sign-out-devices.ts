import { auditAccount } from '@/lib/server/access/audit-account';
import { lockAccount } from '@/lib/server/access/proof';
import type { AccountScope } from '@/lib/server/access/scope';
import { acrossTenants } from '@/lib/server/platform/database/across-tenants';
import { AppError } from '@/lib/server/platform/errors';
import { endAccountSessions, sessionsOf } from '../sessions/account-sessions';
import { endSession } from '../sessions/end-session';

export async function signOutDevice({ account, request }: AccountScope, id: string): Promise<void> {
  const owned = await acrossTenants(async (db) =>
    db.session.count({ where: { ...(await sessionsOf(db, account.id)), id, expiresAt: { gt: new Date() } } }),
  );
  if (!owned) throw new AppError('not_found', { message: 'That device is not signed in.' });
  await endSession(request, id, 'session.device_signed_out');
}

export function signOutOtherDevices({ account, request, session }: AccountScope): Promise<void> {
  return acrossTenants(async (db) => {
    await lockAccount(db, account.id);
    await auditAccount(db, request, { accountId: account.id, action: 'session.other_devices_signed_out' });
    await endAccountSessions(db, account.id, { except: session.id });
  });
}
