import { queryAcrossTenants } from '@/lib/server/platform/database/across-tenants';

export async function checkReadiness(): Promise<{ status: 'ok' }> {
  await queryAcrossTenants('SELECT 1');
  return { status: 'ok' };
}
