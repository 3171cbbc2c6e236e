import fastify, { type FastifyBaseLogger, type FastifyInstance, type FastifyRequest, LogController } from 'fastify';
import { type Access, Authenticator, hasAccess, requireAccess, type Session } from '../access/index.js';
import { forgetOldIdempotencyKeys, WaybillError } from '../database/index.js';
import { attachmentRoutes } from './attachment-routes.js';
import { sendError } from './errors.js';
import { exportRoute, importRoute } from './files/index.js';
import { graphqlRoute } from './graphql/route.js';
import { bearerToken } from './headers.js';
import { observeRequests, requestIdOf } from './observe-requests.js';
import { restApi } from './rest/index.js';
import type { Services } from './services.js';
import { Traffic } from './traffic.js';

const MAX_BODY_BYTES = 1024 * 1024;
const RECEIVE_TIMEOUT_MS = 300_000;
const CLEAN_UP_EVERY_MS = 3_600_000;

declare module 'fastify' {
  interface FastifyInstance {
    services: Services;
    /** Says who is calling, or throws UNAUTHENTICATED or FORBIDDEN. The token is looked up once a request. */
    authorize(request: FastifyRequest, access: Access): Promise<Session>;
    /** The first part of stopping: `/readyz` says no, and the requests in progress get their answers. */
    drain(): Promise<void>;
  }
}

export interface ApiServerOptions {
  services: Services;
  logger?: FastifyBaseLogger;
  /** What `/readyz` waits for besides the database. */
  isReady?: () => boolean | Promise<boolean>;
  /** The proxies whose X-Forwarded-For says where a call comes from: addresses or ranges, with commas between. */
  trustProxy?: string | undefined;
}

/** The HTTP server with the GraphQL API. Register further routes on it, then `listen`. */
export function createApiServer({ services, logger, isReady, trustProxy }: ApiServerOptions): FastifyInstance {
  const { database } = services;
  const server = fastify({
    loggerInstance: logger,
    logController: new LogController({ disableRequestLogging: true, requestIdLogLabel: 'requestId' }),
    genReqId: requestIdOf,
    bodyLimit: MAX_BODY_BYTES,
    // A workflow's id, of up to 1,000 bytes, is a part of a path.
    routerOptions: { maxParamLength: 3000 },
    requestTimeout: RECEIVE_TIMEOUT_MS,
    trustProxy: trustProxy ?? false,
    // Its refusal has another shape than ours.
    return503OnClosing: false,
  });
  observeRequests(server);

  const traffic = new Traffic(server);
  server.decorate('drain', () => traffic.drain());
  const requireRunning = (): void => {
    if (traffic.isDraining) throw new WaybillError('UNAVAILABLE', 'Waybill is shutting down. Try again.');
  };

  const authenticator = new Authenticator(database);
  const sessions = new WeakMap<FastifyRequest, Session>();
  server.decorate('services', services);
  server.decorate('authorize', async (request: FastifyRequest, access: Access) => {
    let session = sessions.get(request);
    if (!session) {
      session = await authenticator.authenticate(bearerToken(request), request.ip);
      // Workers are writers, and the answers in progress wait for their activities' calls.
      if (!hasAccess(session, 'writer')) requireRunning();
      sessions.set(request, session);
    }
    requireAccess(session, access);
    return session;
  });

  server.setErrorHandler((error, _request, reply) => sendError(error, reply));
  server.setNotFoundHandler((request) => {
    throw new WaybillError('NOT_FOUND', `There is no route ${request.method} ${request.url.split('?')[0]}.`);
  });

  server.get('/healthz', () => ({ status: 'ok' }));
  server.get('/readyz', async () => {
    requireRunning();
    await database.check();
    if (isReady && !(await isReady())) throw new WaybillError('UNAVAILABLE', 'Waybill is not ready yet.');
    return { status: 'ready' };
  });
  void server.register(graphqlRoute).register(attachmentRoutes);
  void server.register(restApi);
  void server.register(importRoute).register(exportRoute);

  const cleanUp = setInterval(() => {
    forgetOldIdempotencyKeys(database).catch((error: unknown) => server.log.warn({ err: error }, 'Clean-up failed'));
  }, CLEAN_UP_EVERY_MS).unref();
  server.addHook('onClose', async () => clearInterval(cleanUp));
  return server;
}
