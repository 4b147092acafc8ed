import type { Element } from '@xmldom/xmldom';
import { exactIdentifier, firstEmail, fullNameOf, listClaims, textsIn, type SsoProfile } from '../profile';
import { elementsAt } from './xml';

const TRANSIENT = 'urn:oasis:names:tc:SAML:2.0:nameid-format:transient';
// Entra's default for the principal name. A plain `name` is one that people may choose for themselves.
const ENTRA_USER_NAME = 'http://schemas.xmlsoap.org/ws/2005/05/identity/claims/name';

/** What providers call each thing, best first. Of a name that is a URL, the last part is enough. */
const NAMES = {
  email: ['email', 'emailaddress', 'mail', 'urn:oid:0.9.2342.19200300.100.1.3'],
  userName: ['upn', ENTRA_USER_NAME],
  stableId: [
    'objectidentifier',
    'urn:oasis:names:tc:saml:attribute:subject-id',
    'urn:oasis:names:tc:saml:attribute:pairwise-id',
    'uid',
    'urn:oid:0.9.2342.19200300.100.1.1',
  ],
  fullName: ['displayname', 'urn:oid:2.16.840.1.113730.3.1.241', 'fullname', 'name'],
  givenName: ['givenname', 'firstname', 'urn:oid:2.5.4.42'],
  surname: ['surname', 'lastname', 'sn', 'urn:oid:2.5.4.4'],
  groups: ['groups', 'group', 'memberof', 'urn:oid:1.3.6.1.4.1.5923.1.5.1.1'],
  // Entra's pointer to its API, sent in place of a list that is too long.
  groupsLeftOut: ['groups.link'],
};

export function profileOfAssertion(issuer: string, assertion: Element): SsoProfile {
  const attributes = elementsAt(assertion, 'AttributeStatement', 'Attribute').map((attribute) => ({
    name: attribute.getAttribute('Name') ?? '',
    values: textsIn(elementsAt(attribute, 'AttributeValue').map(({ textContent }) => textContent)),
  }));
  const texts = (thing: keyof typeof NAMES): string[] =>
    NAMES[thing].flatMap((wanted) =>
      attributes.filter(({ name }) => name === wanted || shortName(name) === wanted).flatMap(({ values }) => values),
    );

  const [nameId] = elementsAt(assertion, 'Subject', 'NameID');
  const lasting = nameId?.getAttribute('Format') === TRANSIENT ? undefined : nameId?.textContent?.trim() || undefined;
  const email = firstEmail([...texts('email'), ...textsIn(lasting), ...texts('userName')]);
  return {
    issuer,
    subject: exactIdentifier(lasting ?? texts('stableId')[0] ?? email ?? undefined),
    email,
    emailUnverified: false,
    userNames: [...textsIn(lasting), ...texts('userName'), ...texts('email')].map((name) => name.toLowerCase()),
    fullName: fullNameOf(
      texts('fullName').filter((name) => !name.includes('@')),
      [texts('givenName')[0], texts('surname')[0]],
    ),
    groups: texts('groupsLeftOut').length > 0 ? null : texts('groups'),
    claims: listClaims({
      NameID: nameId?.textContent ?? undefined,
      'NameID format': nameId?.getAttribute('Format') ?? undefined,
      ...Object.fromEntries(attributes.map(({ name, values }) => [name, values.join(', ')])),
    }),
  };
}

function shortName(name: string): string {
  return name
    .slice(name.lastIndexOf('/') + 1)
    .replace(/[_ ]/g, '')
    .toLowerCase();
}
