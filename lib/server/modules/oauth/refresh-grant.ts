import type { Tx } from '@/lib/server/access/in-tenant';
import { GRACE_MILLISECONDS } from '@/lib/server/access/refresh-token';
import { revokeTokens } from '@/lib/server/modules/agents/revoke-token';
import { statusOf } from '@/lib/server/modules/agents/token';
import { accessTokenColumns, grantExpiry, presentTokens, type Generation, type Tokens } from './grant-tokens';

/**
 * As with sessions, a token that was just exchanged gets the same successor for 30 seconds, and for as long as the
 * grant made no call since: racing refreshes and lost replies cost nothing. Any other reuse revokes the grant, and
 * answers null, since a throw would undo that: https://www.rfc-editor.org/rfc/rfc9700#section-4.14.2
 */
export async function refreshGrant(tx: Tx, clientId: string, presented: Generation): Promise<Tokens | null> {
  const { tenantId, tokenId } = presented;
  const where = { tenantId_tokenId: { tenantId, tokenId } };
  const grant = await tx.db.oauthGrant.findUnique({ where: { ...where, clientId }, include: { token: true } });
  if (!grant || statusOf(grant.token) !== 'Active') return null;

  const { rotatedAt, token } = grant;
  const isLatest = presented.generation === grant.generation;
  const isRetry =
    presented.generation === grant.generation - 1 &&
    (Date.now() - rotatedAt.getTime() < GRACE_MILLISECONDS || !token.lastUsedAt || token.lastUsedAt <= rotatedAt);
  if (!isLatest && !isRetry) {
    await revokeTokens(tx, { id: tokenId }, 'An old refresh token was used again, so it may have been stolen.');
    return null;
  }

  const next = { ...presented, generation: presented.generation + 1 };
  await tx.db.oauthGrant.update({
    where,
    data: { generation: next.generation, ...accessTokenColumns(next), ...(isLatest && { rotatedAt: new Date() }) },
  });
  await tx.db.agentToken.update({ where: { id: tokenId }, data: { expiresAt: grantExpiry() } });
  return presentTokens(next, token.permissions);
}
