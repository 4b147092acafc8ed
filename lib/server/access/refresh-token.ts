import { sign } from '../platform/keys/data-key';
import { sameSecret } from '../platform/secrets';

/** How long a token that was just exchanged is still answered, with the same successor. */
export const GRACE_MILLISECONDS = 30_000;

export interface RefreshClaims {
  sessionId: string;
  generation: number;
}

/** Nothing is stored: any generation's token can be made again, or recognised, from the session's id. */
export function makeRefreshToken({ sessionId, generation }: RefreshClaims): string {
  const claims = `${sessionId}.${generation}`;
  return `${claims}.${sign('refresh token', claims)}`;
}

export function readRefreshToken(token: string | undefined): RefreshClaims | null {
  const [sessionId = '', generation = ''] = token?.split('.') ?? [];
  const claims = { sessionId, generation: Number(generation) };
  return token && sameSecret(token, makeRefreshToken(claims)) ? claims : null;
}
