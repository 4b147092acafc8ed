import * as contract from '@/lib/contracts/operations';
import { route } from '@/lib/server/http/route';
import { listPublicKeys } from '@/lib/server/modules/monitoring/list-public-keys';

export const GET = route(contract.getJwks, listPublicKeys);
