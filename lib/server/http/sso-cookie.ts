import { randomToken } from '../platform/secrets';
import { readCookie, setCookie } from './cookies';
import type { Exchange } from './exchange';
import type { Incoming } from './messages';

const BROWSER_COOKIE_SECONDS = 60 * 60;

export function browserCookie(http: Incoming): string | undefined {
  return readCookie(http, 'sso');
}

/** Gives the browser the secret that ties a sign-in to it. One that it has is kept, so that two tabs can both finish. */
export function markBrowser(exchange: Exchange): string {
  const held = browserCookie(exchange.http);
  const secret = held && /^[\w-]{43}$/.test(held) ? held : randomToken();
  setCookie(exchange, 'sso', secret, BROWSER_COOKIE_SECONDS);
  return secret;
}
