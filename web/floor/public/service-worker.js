// Keeps the floor app's own files, so that it opens with no connection. Calls to the API never pass through the cache.

/** Filled in by scripts/build-web.js. */
const ASSETS = [];
const PAGE = '/floor';
const CACHE = `waybill-floor ${ASSETS.join(' ')}`;
/** At the edge of a wireless network a request hangs rather than fails. */
const PAGE_TIMEOUT_MS = 3000;

self.addEventListener('install', (event) => event.waitUntil(keepFiles()));
self.addEventListener('activate', (event) => event.waitUntil(dropOlderFiles()));
self.addEventListener('fetch', (event) => {
  const { request } = event;
  if (request.mode === 'navigate') event.respondWith(newestPage(request));
  else if (ASSETS.includes(new URL(request.url).pathname)) event.respondWith(keptAsset(request));
});

async function keepFiles() {
  await (await caches.open(CACHE)).addAll([PAGE, ...ASSETS]);
  await self.skipWaiting();
}

async function dropOlderFiles() {
  const older = (await caches.keys()).filter((name) => name.startsWith('waybill-floor ') && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function newestPage(request) {
  const response = await fetch(request.url, { signal: AbortSignal.timeout(PAGE_TIMEOUT_MS) }).catch(() => undefined);
  return response?.ok ? response : ((await caches.match(PAGE, { ignoreVary: true })) ?? response ?? Response.error());
}

async function keptAsset(request) {
  return (await caches.match(request, { ignoreVary: true })) ?? (await fetch(request));
}
