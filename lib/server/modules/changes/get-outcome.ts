import type { ChangeOutcome } from '@/lib/contracts/changes';
import { readTenant } from '@/lib/server/access/in-tenant';
import type { AgentScope } from '@/lib/server/access/scope';
import { findChange, presentOutcome } from './change';

/** An agent sees only the changes that its own token asked for. */
export async function getOutcome(scope: AgentScope, id: string): Promise<ChangeOutcome> {
  return presentOutcome(await readTenant(scope, (tx) => findChange(tx, { id, tokenId: scope.token.id })));
}
