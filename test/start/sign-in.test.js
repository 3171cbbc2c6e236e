import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { CLIENT, startIdentityProvider } from '../access/identity-provider.js';
import { startWaybill } from '../support/waybill-process.js';

let provider;
beforeAll(async () => (provider = await startIdentityProvider()));
afterAll(() => provider.close());

async function start(args, env) {
  const system = await startWaybill({ args: ['--no-worker', ...args], env });
  onTestFinished(() => system.close());
  return system;
}

test('every flag of OpenID Connect takes effect', async () => {
  const publicUrl = 'https://127.0.0.1:1';
  const { url, admin } = await start(
    [
      ['--oidc-issuer', provider.issuer, '--oidc-client-id', CLIENT.clientId],
      ['--oidc-client-secret', CLIENT.clientSecret, '--oidc-roles-claim', 'realm.roles', '--oidc-trust-email'],
      ['--public-url', publicUrl],
    ].flat(),
  );
  expect(await (await fetch(`${url}/console`)).text()).toContain(encodeURIComponent('/auth/sign-in'));
  const create = 'mutation { createUser(input: { name: "Ada", email: "ada@example.com", roles: [] }) { user { id } } }';
  const { id } = (await admin.call(create)).createUser.user;
  const claims = { sub: 'ada', email: 'ada@example.com', realm: { roles: ['picker'] } };
  expect(await provider.signIn(url, { claims }, { query: '?app=floor' })).toMatchObject({
    pathname: '/floor',
    me: { id, roles: ['picker'] },
    callbackOrigin: publicUrl,
    cookie: expect.stringContaining('; Secure'),
  });
});

test('the variables set up a public client that trusts neither roles nor unverified addresses', async () => {
  const { url, admin } = await start([], {
    WAYBILL_OIDC_ISSUER: provider.issuer,
    WAYBILL_OIDC_CLIENT_ID: CLIENT.clientId,
    WAYBILL_OIDC_TRUST_EMAIL: 'false',
  });
  await admin.call(
    'mutation { createUser(input: { name: "Bo", email: "bo@example.com", roles: [] }) { user { id } } }',
  );
  const claims = { sub: 'bo', email: 'bo@example.com', roles: ['admin'] };
  const signIn = (more) => provider.signIn(url, { isPublicClient: true, claims: { ...claims, ...more } });
  expect((await signIn()).error).toContain('no verified e-mail address');
  expect(await signIn({ email_verified: true })).toMatchObject({ me: { name: 'Bo', roles: [] }, callbackOrigin: url });
});

test.each([
  [['--oidc-roles-claim', 'roles'], 'Give both --oidc-issuer and --oidc-client-id.'],
  [['--oidc-issuer', 'ftp://127.0.0.1:1', '--oidc-client-id', 'waybill'], 'issuer must be an https URL'],
])('%j is refused', async (args, message) => {
  await expect(start(args)).rejects.toThrow(message);
});
