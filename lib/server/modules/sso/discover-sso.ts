import type { Body, Reply } from '@/lib/contracts/endpoint';
import { ssoProvider, type discoverSso as contract } from '@/lib/contracts/sso-sign-in';
import { findTenant } from './find-tenant';

export async function discoverSso({ email, tenantSlug }: Body<typeof contract>): Promise<Reply<typeof contract>> {
  const tenant = await findTenant({ slug: tenantSlug, email });
  if (!tenant?.ssoEnabled || !tenant.ssoConnection) return { sso: null };
  const provider = ssoProvider.parse(tenant.ssoConnection.provider);
  return { sso: { tenantSlug: tenant.slug, provider, enforced: tenant.ssoEnforced } };
}
