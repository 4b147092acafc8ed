import type { Reply } from '@/lib/contracts/endpoint';
import type { getJwks } from '@/lib/contracts/operations';
import { signingKeys } from '@/lib/server/platform/keys/signing-keys';

export async function listPublicKeys(): Promise<Reply<typeof getJwks>> {
  return { keys: (await signingKeys(1000)).map(({ publicJwk }) => ({ ...publicJwk })) };
}
