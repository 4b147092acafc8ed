import * as contract from '@/lib/contracts/operations';
import { route } from '@/lib/server/http/route';
import { checkReadiness } from '@/lib/server/modules/monitoring/check-readiness';

export const GET = route(contract.getReadiness, checkReadiness);
