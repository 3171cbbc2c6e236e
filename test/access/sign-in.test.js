import { afterAll, beforeAll, expect, test } from 'vitest';
import { signInRoutes } from '../../src/api/sign-in/index.js';
import { startTestApi } from '../support/api.js';
import { warehouseOf } from '../support/warehouse.js';
import { CLIENT, startIdentityProvider } from './identity-provider.js';

let provider;
let api;
const serve = (options) =>
  startTestApi({
    extend: (server) => server.register(signInRoutes, { issuer: provider.issuer, ...CLIENT, ...options }),
  });
beforeAll(async () => {
  provider = await startIdentityProvider();
  api = await serve();
});
afterAll(() => Promise.all([api.close(), provider.close()]));

const person = (sub, more) => ({ claims: { sub, email: `${sub}@example.com`, email_verified: true, ...more } });
const addUser = (caller, sub) =>
  warehouseOf(caller).change('createUser', { name: sub, email: `${sub}@Example.com`, roles: ['reader'] }, '{ id }');

const signIn = (next, { at = api, ...options } = {}) => provider.signIn(at.url, next, options);

test('a user signs in by their verified address, and from then on by their account', async () => {
  const { id } = await addUser(api.admin, 'ada');
  expect(await signIn(person('ada'), { query: '?app=floor' })).toMatchObject({
    pathname: '/floor',
    me: { id, roles: ['reader'] },
  });
  expect(await signIn(person('ada', { email: 'married@example.com' }))).toMatchObject({
    pathname: '/console',
    me: { id },
  });
  expect((await signIn(person('successor', { email: 'ada@example.com' }))).error).toContain('another account');
  await warehouseOf(api.admin).change('deleteUser', id);
  expect((await signIn(person('ada'))).error).toContain('deleted');
});

test('an address that only the userinfo endpoint gives is used', async () => {
  const { id } = await addUser(api.admin, 'terse');
  expect((await signIn({ claims: { sub: 'terse' }, userInfo: person('terse').claims })).me.id).toBe(id);
});

test('a tenant is entered only by its own users', async () => {
  const { id } = await addUser(await api.admin.addTenant('north'), 'nils');
  expect((await signIn(person('nils'), { query: '?tenant=north' })).me).toMatchObject({ id, namespace: 'north' });
  expect((await signIn(person('nils'))).error).toContain('No user has the address nils@example.com');
});

test('an answer that does not check out signs nobody in', async () => {
  await addUser(api.admin, 'bob');
  for (const [next, reason] of [
    [person('bob', { email_verified: false }), 'no verified e-mail address'],
    [person('bob', { email_verified: undefined }), 'no verified e-mail address'],
    [person('bob', { aud: 'another-client' }), '"aud"'],
    [person('bob', { iss: 'http://127.0.0.1/another' }), '"iss"'],
    [person('bob', { exp: 1000 }), '"exp"'],
    [person('bob', { nonce: 'stale' }), '"nonce"'],
    [{ ...person('bob'), usesUnknownKey: true }, 'signature'],
    [{ ...person('bob'), reply: { error: 'access_denied' } }, 'access_denied'],
    [{ ...person('bob'), reply: { code: 'used' } }, 'invalid_grant'],
    [{ ...person('bob'), reply: { code: 'any', state: 'of another tab' } }, '"state"'],
  ]) {
    expect(await signIn(next)).toMatchObject({
      pathname: '/console',
      me: undefined,
      error: expect.stringContaining(reason),
    });
  }
  expect((await signIn(person('bob'), { keepsCookie: false })).error).toContain('another browser');
  expect((await signIn(person('bob'))).me.name).toBe('bob');
});

test('with a roles claim, the provider makes users and keeps their roles, in the first tenant only', async () => {
  const at = await serve({ rolesClaim: 'realm.roles' });
  const withRoles = (roles) => person('eve', { name: 'Eve', realm: { roles } });
  expect((await signIn(withRoles([]), { at })).error).toContain('No user has');
  const { me } = await signIn(withRoles(['picker']), { at });
  expect(me).toMatchObject({ name: 'Eve', roles: ['picker'] });
  expect((await signIn(withRoles(['writer']), { at })).me).toEqual({ ...me, roles: ['writer'] });
  await at.admin.addTenant('north');
  expect((await signIn(withRoles(['admin']), { at, query: '?tenant=north' })).error).toContain('No user has');
  await at.close();
});

test('a provider that is down is named, and does not keep the server from starting', async () => {
  const gone = await startIdentityProvider();
  await gone.close();
  const at = await serve({ issuer: gone.issuer });
  const { headers } = await fetch(`${at.url}/auth/sign-in`, { redirect: 'manual' });
  expect(decodeURIComponent(headers.get('location'))).toContain(
    '/console#error=The identity provider is not available',
  );
  await at.close();
});
