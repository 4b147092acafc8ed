import { percentile, printTable } from '../harness/figures';
import { send } from '../harness/load';
import { query, type Stage } from '../harness/stage';
import { cpuOf } from '../harness/usage';

const USERS = 10_000;
const CONNECTIONS = 4;
const MAX_MILLISECONDS = 15 * 60_000;

type Call = <Reply>(method: string, path: string, body?: object) => Promise<Reply>;

const times: number[] = [];

function caller(port: number, prefix: string, token = ''): Call {
  const deadline = Date.now() + MAX_MILLISECONDS;
  return async <Reply>(method: string, path: string, body?: object) => {
    if (Date.now() > deadline) throw new Error('The run took more than 15 minutes.');
    const headers = { authorization: `Bearer ${token}` };
    const { status, text, milliseconds } = await send(port, {
      method,
      path: prefix + path,
      body,
      headers: token ? headers : {},
    });
    if (status < 200 || status >= 300) throw new Error(`${method} ${path} answered ${status}: ${text}`);
    times.push(milliseconds);
    return JSON.parse(text || '{}') as Reply;
  };
}

/** A new organization, whose group "Admins" is mapped to a role. */
async function connectDirectory(port: number): Promise<Call> {
  const { tenant, accessToken } = await caller(port, '/api')<{ tenant: { id: string }; accessToken: string }>(
    'POST',
    '/tenants/register',
    {
      organizationName: 'Acme',
      slug: 'acme',
      plan: 'Enterprise',
      adminEmail: 'owner@example.com',
      adminPassword: 'a long walk in the hills',
      adminFullName: 'Owner',
    },
  );
  const admin = caller(port, `/api/tenants/${tenant.id}`, accessToken);
  await admin('PUT', '/sso', {
    provider: 'GenericOidc',
    authority: 'https://idp.example.com',
    clientId: 'never used',
    clientSecret: 'never used',
    roleMappings: [{ group: 'Admins', role: 'Admin' }],
  });
  return caller(port, '/scim/v2', (await admin<{ token: string }>('POST', '/scim/tokens', {})).token);
}

const filtered = (filter: string): string => `/Users?filter=${encodeURIComponent(filter)}`;
const adding = (ids: string[]): object => ({
  Operations: [{ op: 'Add', path: 'members', value: ids.map((value) => ({ value })) }],
});

/** As Entra ID and Okta do: look each person up, then create them. */
async function provision(scim: Call): Promise<string[]> {
  const ids: string[] = [];
  let next = 0;
  async function work(): Promise<void> {
    for (let n = next++; n < USERS; n = next++) {
      const userName = `person${n}@example.com`;
      await scim('GET', filtered(`userName eq "${userName}"`));
      const name = { givenName: 'Person', familyName: String(n) };
      const emails = [{ value: userName, type: 'work', primary: true }];
      ids.push((await scim<{ id: string }>('POST', '/Users', { userName, externalId: `e${n}`, name, emails })).id);
    }
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, work));
  return ids;
}

/** A directory's first sync, under the real rate limit. */
export async function directory(stage: Stage): Promise<void> {
  const rows: (string | number)[][] = [];
  const DATABASE_URL = await stage.createDatabase('scim');
  const { port, pid } = await stage.serveTenantry({ DATABASE_URL, RATE_LIMIT_FACTOR: '1' });
  const scim = await connectDirectory(port);

  async function measure<T>(step: string, work: () => Promise<T>): Promise<T> {
    const [started, cpu] = [performance.now(), cpuOf(pid)];
    times.length = 0;
    const result = await work();
    rows.push([
      step,
      String(times.length),
      performance.now() - started,
      percentile(times, 0.5),
      String(cpuOf(pid) - cpu),
    ]);
    return result;
  }

  const ids = await measure(`Look up and create ${USERS} users`, () => provision(scim));
  const half = ids.slice(0, USERS / 2);
  const group = `/Groups/${(await scim<{ id: string }>('POST', '/Groups', { displayName: 'Admins' })).id}`;
  await measure(`Add ${half.length} to a group, changing each role`, () => scim('PATCH', group, adding(half)));
  await measure('Add one more, 50 times', async () => {
    for (const id of ids.slice(-50)) await scim('PATCH', group, adding([id]));
  });
  await measure('Read the group', () => scim('GET', group));
  for (const filter of [
    'userName eq "person7@example.com"',
    'externalId eq "e7"',
    'emails[type eq "work"].value eq "person7@example.com"',
  ]) {
    await measure(`Find by ${filter.replace(/\W.*/, '')}, 20 times`, async () => {
      for (let round = 0; round < 20; round++) await scim('GET', filtered(filter));
    });
  }

  printTable('SCIM', ['Step', 'Requests', 'Total ms', 'Median ms', 'Server CPU ms'], rows);
  const [found] = await query<{ admins: string; together: string }>(
    DATABASE_URL,
    `SELECT (SELECT count(*) FROM members WHERE role = 'Admin' AND NOT is_owner) AS admins,
      (SELECT count(*) FROM scim_group_members GROUP BY xmin::text ORDER BY 1 DESC LIMIT 1) AS together`,
  );
  console.log(
    `\n${found?.admins} became Admins. ${found?.together} membership rows are still as the first patch wrote them.`,
  );
}
