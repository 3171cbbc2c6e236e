import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { apiCaller } from '../support/api-caller.js';

export const CLIENT = { clientId: 'waybill', clientSecret: 'secret' };

/** An OpenID Connect provider on loopback. It signs in whoever `provider.next` describes, without asking. */
export async function startIdentityProvider() {
  const [keys, otherKeys] = await Promise.all([generateKeyPair('ES256'), generateKeyPair('ES256')]);
  const grants = new Map();
  const provider = { next: { claims: {} } };

  async function exchange(request) {
    const form = new URLSearchParams(await text(request));
    const grant = grants.get(form.get('code'));
    grants.delete(form.get('code'));
    const isClient = provider.next.isPublicClient
      ? form.get('client_id') === CLIENT.clientId && !request.headers.authorization
      : request.headers.authorization === `Basic ${btoa(`${CLIENT.clientId}:${CLIENT.clientSecret}`)}`;
    const isValid =
      isClient &&
      grant?.redirect_uri === form.get('redirect_uri') &&
      grant.code_challenge === createHash('sha256').update(form.get('code_verifier')).digest('base64url');
    if (!isValid) return { error: 'invalid_grant' };
    const iat = Math.floor(Date.now() / 1000);
    const claims = {
      iss: provider.issuer,
      aud: CLIENT.clientId,
      iat,
      exp: iat + 600,
      nonce: grant.nonce,
      ...grant.claims,
    };
    const idToken = new SignJWT(claims).setProtectedHeader({ alg: 'ES256' });
    const { privateKey } = grant.usesUnknownKey ? otherKeys : keys;
    return { token_type: 'Bearer', access_token: 'opaque', id_token: await idToken.sign(privateKey) };
  }

  const routes = {
    '/.well-known/openid-configuration': () => ({
      issuer: provider.issuer,
      authorization_endpoint: `${provider.issuer}/authorize`,
      token_endpoint: `${provider.issuer}/token`,
      userinfo_endpoint: `${provider.issuer}/userinfo`,
      jwks_uri: `${provider.issuer}/keys`,
      id_token_signing_alg_values_supported: ['ES256'],
    }),
    '/keys': async () => ({ keys: [await exportJWK(keys.publicKey)] }),
    '/token': exchange,
    '/userinfo': () => ({ sub: provider.next.claims.sub, ...provider.next.userInfo }),
  };

  async function answer(request, response) {
    const url = new URL(request.url, provider.issuer);
    if (url.pathname === '/authorize') {
      const [asked, code] = [Object.fromEntries(url.searchParams), randomUUID()];
      grants.set(code, { ...asked, ...provider.next });
      const reply = new URLSearchParams({ state: asked.state, ...(provider.next.reply ?? { code }) });
      return response.writeHead(302, { location: `${asked.redirect_uri}?${reply.toString()}` }).end();
    }
    const body = await routes[url.pathname](request);
    response.writeHead(body.error ? 400 : 200, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  }

  const server = createServer((request, response) => void answer(request, response)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  provider.issuer = `http://127.0.0.1:${server.address().port}`;

  /** Follows the redirects as a browser would, and says where they end. Whatever Waybill's public URL, it calls `url`. */
  provider.signIn = async (url, next, { query = '', keepsCookie = true } = {}) => {
    provider.next = next;
    const visit = async (target, headers) => (await fetch(target, { redirect: 'manual', headers })).headers;
    const start = await visit(`${url}/auth/sign-in${query}`);
    const callback = new URL((await visit(start.get('location'))).get('location'));
    const cookie = start.get('set-cookie');
    const end = await visit(
      url + callback.pathname + callback.search,
      keepsCookie ? { cookie: cookie.split(';')[0] } : {},
    );
    const { pathname, hash } = new URL(end.get('location'), url);
    const { token, error } = Object.fromEntries(new URLSearchParams(hash.slice(1)));
    const me = token && (await apiCaller(url, token).call('{ me { id name roles namespace } }')).me;
    return { pathname, error, me, cookie, callbackOrigin: callback.origin };
  };
  provider.close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return provider;
}
