import * as contract from '@/lib/contracts/sso-sign-in';
import { rawRoute } from '@/lib/server/http/route';
import { markBrowser } from '@/lib/server/http/sso-cookie';
import { redirectTo, writeSignInError } from '@/lib/server/http/sso-replies';
import { startSignIn } from '@/lib/server/modules/sso/start-sign-in';

export const GET = rawRoute(
  contract.startSso,
  async (call) => redirectTo(await startSignIn(call.request, markBrowser(call), call.query)),
  writeSignInError,
);
