import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { ensureFirstTenant, serviceToken } from '../../src/access/index.js';
import { ADMIN_TOKEN, apiCaller, startTestApi } from '../support/api.js';
import { openTestDatabase } from '../support/database.js';

let api;
let admin;
beforeAll(async () => ({ admin } = api = await startTestApi()));
afterAll(() => api.close());
afterEach(() => vi.useRealTimers());

const ME = '{ me { id name roles deviceId namespace } }';
const UNAUTHENTICATED = { code: 'UNAUTHENTICATED' };
const issue = async (operation, input, headers) =>
  (await admin.call(`mutation { made: ${operation}(input: { ${input} }) { token details { id } } }`, {}, headers)).made;
const passHours = (hours) => vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + hours * 3_600_000 });

test('a call without a token is refused, and health needs none', async () => {
  expect(await apiCaller(api.url).send(ME)).toMatchObject({ status: 401, errors: [{ extensions: UNAUTHENTICATED }] });
  for (const path of ['healthz', 'readyz']) expect((await fetch(`${api.url}/${path}`)).status).toBe(200);
});

test('a token is stored nowhere, not even in the reply kept for its Idempotency-Key', async () => {
  const user = await admin.addUser(['picker']);
  const first = await issue('createToken', `userId: "${user.id}"`, { 'idempotency-key': 'k' });
  expect(await issue('createToken', `userId: "${user.id}"`, { 'idempotency-key': 'k' })).toEqual(first);
  for (const table of ['tokens', 'outbox', 'idempotencyKeys']) {
    const stored = JSON.stringify(await api.database.db.selectFrom(table).selectAll().execute());
    for (const secret of [first.token, user.token, ADMIN_TOKEN]) expect(stored).not.toContain(secret);
  }
});

test('revocation, expiry, a lost role and deletion count from the next call', async () => {
  const user = await admin.addUser(['reader']);
  const revoked = await issue('createToken', `userId: "${user.id}"`);
  await apiCaller(api.url, revoked.token).call(ME);
  await admin.call(`mutation { revokeToken(id: "${revoked.details.id}") { details { id } } }`);
  await expect(apiCaller(api.url, revoked.token).call(ME)).rejects.toMatchObject(UNAUTHENTICATED);

  const expiresAt = new Date(Date.now() + 3_600_000).toISOString();
  const expiring = apiCaller(
    api.url,
    (await issue('createToken', `userId: "${user.id}", expiresAt: "${expiresAt}"`)).token,
  );
  await expiring.call('{ users { totalCount } }');
  passHours(2);
  await expect(expiring.call(ME)).rejects.toMatchObject(UNAUTHENTICATED);

  await admin.call(`mutation { updateUser(input: { id: "${user.id}", roles: ["picker"] }) { user { id } } }`);
  await expect(user.call('{ users { totalCount } }')).rejects.toMatchObject({ code: 'FORBIDDEN' });
  await admin.call(
    `mutation { deleteUser(id: "${user.id}") { user { id } } restoreUser(id: "${user.id}") { user { id } } }`,
  );
  await expect(user.call(ME)).rejects.toMatchObject(UNAUTHENTICATED);
});

test('the last administrator stays one', async () => {
  const tenant = await admin.addTenant('last-admin');
  const { id } = (await tenant.call(ME)).me;
  const demote = `mutation { updateUser(input: { id: "${id}", roles: [] }) { user { id } } }`;
  await expect(tenant.call(demote)).rejects.toThrow('last administrator');
  await expect(tenant.call(`mutation { deleteUser(id: "${id}") { user { id } } }`)).rejects.toThrow(
    'last administrator',
  );
  await tenant.addUser(['admin']);
  await tenant.call(demote);
});

test('only the first tenant makes tenants, each with a namespace of its own', async () => {
  const tenant = await admin.addTenant('north', 'Europe/Oslo');
  expect((await tenant.call('{ tenant { namespace timeZone } }')).tenant).toEqual({
    namespace: 'north',
    timeZone: 'Europe/Oslo',
  });
  await expect(tenant.addTenant('south')).rejects.toMatchObject({ code: 'FORBIDDEN' });
  await expect(admin.addTenant('north')).rejects.toMatchObject({ code: 'CONFLICT' });
  await expect(admin.addTenant('south', 'Mars/Olympus')).rejects.toThrow('IANA time zone');
});

test('a badge starts a session on a registered device, and is no token itself', async () => {
  const [ada, bob] = [await admin.addUser(['picker'], 'Ada'), await admin.addUser(['picker'], 'Bob')];
  const { id } = (await admin.call('mutation { createDevice(input: { name: "S1" }) { device { id } } }')).createDevice
    .device;
  const device = apiCaller(api.url, (await issue('createDeviceToken', `deviceId: "${id}"`)).token);
  const badgeOf = async (user) => (await issue('createBadge', `userId: "${user.id}"`)).token;
  const signIn = async (caller, badge) =>
    apiCaller(
      api.url,
      (await caller.call(`mutation { signInWithBadge(badge: "${badge}") { token } }`)).signInWithBadge.token,
    );

  const badge = await badgeOf(ada);
  await expect(apiCaller(api.url, badge).call(ME)).rejects.toThrow('only on a registered device');
  await expect(signIn(bob, badge)).rejects.toMatchObject({ code: 'FORBIDDEN' });
  await expect(signIn(device, bob.token)).rejects.toMatchObject(UNAUTHENTICATED);

  const first = await signIn(device, badge);
  expect((await first.call(ME)).me).toMatchObject({ name: 'Ada', roles: ['picker'], deviceId: id });
  const second = await signIn(device, await badgeOf(bob));
  await expect(first.call(ME)).rejects.toMatchObject(UNAUTHENTICATED);
  expect(await second.call('mutation { signOut }')).toEqual({ signOut: true });
  await expect(second.call(ME)).rejects.toMatchObject(UNAUTHENTICATED);

  const third = await signIn(device, badge);
  passHours(13);
  await expect(third.call(ME)).rejects.toMatchObject(UNAUTHENTICATED);
  for (let attempt = 0; attempt < 20; attempt++) await expect(signIn(device, 'smudged')).rejects.toThrow('unknown');
  await expect(signIn(device, badge)).rejects.toThrow('Try again');
});

test('failed sign-ins are limited, without locking out those who share the address', async () => {
  const own = await startTestApi();
  const colleague = await own.admin.addUser(['reader']);
  vi.useFakeTimers({ toFake: ['Date'] });
  const statuses = [];
  for (let attempt = 0; attempt < 22; attempt++)
    statuses.push((await apiCaller(own.url, `typo${attempt}`).send(ME)).status);
  expect(statuses).toEqual([...Array(20).fill(401), 429, 429]);
  for (const caller of [colleague, own.admin]) expect((await caller.send(ME)).status).toBe(200);
  vi.setSystemTime(Date.now() + 61_000);
  expect((await apiCaller(own.url, 'typo').send(ME)).status).toBe(401);
  await own.close();
});

test('the first start makes one token, and a configured token replaces the last', async () => {
  const opened = await openTestDatabase();
  const { database } = opened;
  const first = await ensureFirstTenant(database);
  expect(first).toMatchObject({
    created: true,
    token: expect.stringMatching(/^wb_/),
    tenant: { namespace: 'default' },
  });
  expect(await ensureFirstTenant(database)).toEqual({ tenant: first.tenant, adminId: first.adminId, created: false });
  for (const adminToken of ['one', 'one', 'two']) await ensureFirstTenant(database, { adminToken });
  const configured = database.db
    .selectFrom('tokens')
    .select('revokedAt')
    .where('kind', '=', 'CONFIGURED')
    .orderBy('id');
  expect(await configured.execute()).toEqual([{ revokedAt: expect.any(String) }, { revokedAt: null }]);

  const worker = () => serviceToken(database, first.tenant, { name: 'Worker', roles: ['writer'] });
  expect((await worker()).caller).toEqual((await worker()).caller);
  await opened.close();
});
