import type { FastifyInstance } from 'fastify';
import { WaybillError } from '../../database/index.js';
import { listRegistrations } from '../../events/index.js';
import { openExchange } from './exchange.js';
import { openApiDocument } from './openapi.js';
import { ROUTES } from './routes.js';

const MAX_OPEN_REQUESTS_PER_USER = 1000;

/** REST for every registered workflow. */
export async function restApi(server: FastifyInstance): Promise<void> {
  const openByUser = new Map<string, Set<AbortController>>();
  server.addHook('preClose', async () => {
    for (const open of openByUser.values()) for (const stop of open) stop.abort();
  });

  /** Streams and results keep requests open, so their number is bounded. */
  function admit(userId: string, stop: AbortController): () => void {
    const open = openByUser.get(userId) ?? new Set();
    if (open.size >= MAX_OPEN_REQUESTS_PER_USER) {
      const message = `A user may have ${MAX_OPEN_REQUESTS_PER_USER} REST requests open at once.`;
      throw new WaybillError('UNAVAILABLE', message, { retryAfterSeconds: 1 });
    }
    openByUser.set(userId, open.add(stop));
    return () => {
      open.delete(stop);
      if (open.size === 0) openByUser.delete(userId);
    };
  }

  // A body is read whatever its declared type: `curl -d` calls JSON a form, and a callback's result is any text.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => {
    try {
      done(null, new TextDecoder('utf-8', { fatal: true }).decode(body as Buffer));
    } catch {
      done(new WaybillError('BAD_USER_INPUT', 'The body must be UTF-8.'));
    }
  });

  for (const route of ROUTES) {
    server.route({
      method: route.methods,
      url: route.url,
      exposeHeadRoute: false,
      // Before the body is read, so that a stranger cannot make the server read anything.
      async onRequest(request) {
        await server.authorize(request, route.access);
      },
      async handler(request, reply) {
        const stop = new AbortController();
        reply.header('cache-control', 'no-store').raw.once('close', () => stop.abort());
        const exchange = await openExchange(request, route.access, stop.signal);
        const release = admit(exchange.scope.caller.userId, stop);
        try {
          return await route.handle(exchange, reply);
        } finally {
          release();
        }
      },
    });
  }

  server.get('/rest/openapi.json', async (request) => {
    const scope = server.services.database.scope(await server.authorize(request, 'reader'));
    return openApiDocument((await listRegistrations(scope)).map(({ name }) => name));
  });
}
