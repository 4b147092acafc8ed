import type * as contract from '@/lib/contracts/devices';
import type { Query, Reply } from '@/lib/contracts/endpoint';
import { paginationOf, rowsOf } from '@/lib/contracts/paging';
import type { Session } from '@/lib/generated/prisma/client';
import type { AccountScope } from '@/lib/server/access/scope';
import { acrossTenants } from '@/lib/server/platform/database/across-tenants';
import { sessionsOf } from '../sessions/account-sessions';
import { describeDevice } from './describe-device';

export function listDevices(
  { account, session }: AccountScope,
  query: Query<typeof contract.listDevices>,
): Promise<Reply<typeof contract.listDevices>> {
  const { skip, take } = rowsOf(query);
  return acrossTenants(async (db) => {
    const others = { ...(await sessionsOf(db, account.id)), id: { not: session.id }, expiresAt: { gt: new Date() } };
    const first = skip === 0 ? await db.session.findMany({ where: { id: session.id } }) : [];
    const rest = await db.session.findMany({
      where: others,
      orderBy: [{ refreshedAt: 'desc' }, { id: 'asc' }],
      skip: Math.max(0, skip - 1),
      take: take - first.length,
    });
    return {
      sessions: [...first, ...rest].map((row) => presentDevice(row, row.id === session.id)),
      pagination: paginationOf(query, 1 + (await db.session.count({ where: others }))),
    };
  });
}

function presentDevice(session: Session, current: boolean): contract.Device {
  return {
    id: session.id,
    current,
    ...describeDevice(session.userAgent),
    authProvider: session.authProvider,
    ipAddress: session.ipAddress,
    createdAt: session.createdAt.toISOString(),
    // A device in use refreshes as its access token runs out, so requests need not write to its row.
    lastActiveAt: (current ? new Date() : session.refreshedAt).toISOString(),
  };
}
