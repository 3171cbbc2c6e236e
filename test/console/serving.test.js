import { gunzipSync } from 'node:zlib';
import fastify from 'fastify';
import { afterAll, describe, expect, test } from 'vitest';
import { webApps } from '../../src/api/web/index.js';

const server = fastify().register(webApps, { demo: true, signInUrl: '/auth?next="><script>' });
afterAll(() => server.close());

describe.each(['floor', 'console'])('/%s', (app) => {
  test('carries a strict content security policy, sets no cookie and has no inline script', async () => {
    const { statusCode, headers, body } = await server.inject(`/${app}/any/page`);
    expect(statusCode).toBe(200);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self'; style-src 'self';/);
    expect(headers['content-security-policy']).toContain("frame-ancestors 'none'");
    expect(headers['set-cookie']).toBeUndefined();
    expect(body.match(/<script[^>]*>/g)).toEqual([expect.stringContaining(`src="/${app}/assets/`)]);
    const settings = JSON.parse(decodeURIComponent(/name="settings" content="([^"]*)"/.exec(body)[1]));
    expect(settings).toEqual({ demo: true, engineOnly: false, signInUrl: '/auth?next="><script>' });
  });

  test('is compressed on request, and not sent again while it is unchanged', async () => {
    const plain = await server.inject(`/${app}`);
    const packed = await server.inject({ url: `/${app}`, headers: { 'accept-encoding': 'br, gzip' } });
    expect(gunzipSync(packed.rawPayload).toString()).toBe(plain.body);
    const declined = await server.inject({ url: `/${app}`, headers: { 'accept-encoding': 'gzip;q=0' } });
    expect(declined.body).toBe(plain.body);
    const again = await server.inject({ url: `/${app}`, headers: { 'if-none-match': plain.headers.etag } });
    expect(again.statusCode).toBe(304);
  });

  test('serves only what the build wrote', async () => {
    expect((await server.inject(`/${app}/assets/missing.js`)).statusCode).toBe(404);
    expect((await server.inject(`/${app}/assets/..%2F..%2F..%2Fcli%2Fwaybill.js`)).statusCode).toBe(404);
  });
});

test('all that the floor app ever loads is under 150 KB compressed', async () => {
  const assets = JSON.parse(/ASSETS = (\[.*\])/.exec((await server.inject('/floor/service-worker.js')).body)[1]);
  const { icons } = (await server.inject('/floor/manifest.webmanifest')).json();
  const urls = [
    '/floor',
    '/floor/service-worker.js',
    '/floor/manifest.webmanifest',
    ...icons.map(({ src }) => src),
    ...assets,
  ];
  const replies = await Promise.all(urls.map((url) => server.inject({ url, headers: { 'accept-encoding': 'gzip' } })));
  expect(assets.map((name) => name.split('.').at(-1)).sort()).toEqual(['css', 'js', 'svg', 'woff2']);
  expect(replies.filter(({ headers }) => headers['content-type'].startsWith('text/html'))).toHaveLength(1);
  expect(replies.reduce((bytes, reply) => bytes + reply.rawPayload.length, 0)).toBeLessThan(150_000);
});

test('the engine alone has no floor app', async () => {
  const engineOnly = fastify().register(webApps, { engineOnly: true });
  expect((await engineOnly.inject('/floor')).statusCode).toBe(404);
  await engineOnly.close();
});
