import type { Changes } from '@/lib/server/access/audit';
import type { Tx } from '@/lib/server/access/in-tenant';

/** A provider that is turned off may be one that was broken into, so its word stops counting. Answers the count, for the audit row. */
export async function endSsoSessions({ db, tenantId }: Tx): Promise<Changes> {
  const { count } = await db.session.deleteMany({ where: { tenantId, ssoTenantId: tenantId } });
  return count > 0 ? { sessions: { from: count, to: 0 } } : {};
}
