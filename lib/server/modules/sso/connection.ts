import type { SsoSettings } from '@/lib/contracts/sso';
import { PROVIDER_NAMES, ssoProvider } from '@/lib/contracts/sso-sign-in';
import type { SsoConnection } from '@/lib/generated/prisma/client';
import type { Target } from '@/lib/server/access/audit';
import { readTenant } from '@/lib/server/access/in-tenant';
import type { Scope } from '@/lib/server/access/scope';
import { appUrl } from '@/lib/server/platform/config';

export function findConnection(scope: Scope): Promise<SsoConnection | null> {
  return readTenant(scope, ({ db, tenantId }) => db.ssoConnection.findUnique({ where: { tenantId } }));
}

export function connectionTarget({ provider }: Pick<SsoConnection, 'provider'>): Target {
  return { type: 'sso', id: null, name: PROVIDER_NAMES[ssoProvider.parse(provider)] };
}

export function redirectUri(): string {
  return appUrl('/api/auth/sso/callback');
}

/** Each tenant is a SAML service provider of its own, so that an assertion for one is no good at another. */
export function serviceProviderOf(tenantId: string): SsoSettings['serviceProvider'] {
  const metadataUrl = appUrl(`/api/auth/sso/saml/${tenantId}/metadata`);
  const acsUrl = appUrl(`/api/auth/sso/saml/${tenantId}/acs`);
  return { redirectUri: redirectUri(), acsUrl, entityId: metadataUrl, metadataUrl };
}
