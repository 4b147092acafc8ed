import type { IDToken } from 'openid-client';
import type { SsoConnection } from '@/lib/generated/prisma/client';
import { exactIdentifier, firstEmail, fullNameOf, listClaims, textsIn, type SsoProfile } from '../profile';
import { isEntra } from './issuer';

export function profileOfClaims(connection: SsoConnection, claims: IDToken): SsoProfile {
  const texts = (...names: string[]): string[] => names.flatMap((name) => textsIn(claims[name]));
  const { nonce, at_hash, c_hash, ...shown } = claims;
  // Elsewhere, people may be free to choose a user name that is another's.
  const managed = isEntra(connection) || connection.provider === 'Okta';
  const userNames = managed ? texts('preferred_username', 'upn') : texts('upn');
  return {
    issuer: exactIdentifier(claims.iss),
    subject: exactIdentifier(claims.sub),
    email: firstEmail([...texts('email'), ...userNames]),
    emailUnverified: claims.email_verified === false || texts('email_verified')[0]?.toLowerCase() === 'false',
    userNames: [...userNames, ...texts('email')].map((name) => name.toLowerCase()),
    fullName: fullNameOf(texts('name'), texts('given_name', 'family_name')),
    groups: connection.provider === 'Google' || groupsLeftOut(claims) ? null : texts('groups'),
    hostedDomain: texts('hd')[0]?.toLowerCase(),
    claims: listClaims(shown),
  };
}

/** Past 200 groups, Entra sends a pointer to its API in place of the list. */
function groupsLeftOut({ groups, hasgroups, _claim_names: elsewhere }: IDToken): boolean {
  return !groups && (!!hasgroups || (typeof elsewhere === 'object' && elsewhere !== null && 'groups' in elsewhere));
}
