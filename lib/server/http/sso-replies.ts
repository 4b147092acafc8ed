import type { ErrorCode } from '@/lib/contracts/errors';
import { appUrl } from '../platform/config';
import { writeJsonError, type ErrorWriter } from './error-reply';

/** Refusals of the request itself keep their status, as on any route. */
const NOT_FOR_A_PAGE: ErrorCode[] = ['not_found', 'too_large', 'rate_limited', 'origin_not_allowed'];

export function redirectTo(location: string): Response {
  return new Response(null, { status: 302, headers: { location } });
}

/** Only the code travels: the page has a sentence for it, and the error's own message is for admins. */
export const writeSignInError: ErrorWriter = (error, exchange) =>
  NOT_FOR_A_PAGE.includes(error.code)
    ? writeJsonError(error, exchange)
    : redirectTo(appUrl('/auth/callback', { error: error.code }));
