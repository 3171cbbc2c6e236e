import type { Connection } from '@temporalio/client';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { deploymentRoutes } from './deployments.js';
import { diagramRoutes } from './diagrams.js';
import { Refusal, toRefusal } from './errors.js';
import { historyRoutes } from './history.js';
import { runActionRoutes } from './run-actions.js';
import { runRoutes } from './runs.js';
import { scheduleRoutes } from './schedules.js';
import { statisticsRoutes } from './statistics.js';
import { taskQueueRoutes } from './task-queues.js';
import type { SessionView } from './views.js';

const CALL_TIMEOUT_MS = 20_000;

const ROUTES = [
  ...runRoutes,
  ...historyRoutes,
  ...runActionRoutes,
  ...taskQueueRoutes,
  ...deploymentRoutes,
  ...scheduleRoutes,
  ...statisticsRoutes,
  ...diagramRoutes,
];

interface ConsoleApiOptions {
  connection: Pick<Connection, 'workflowService' | 'withDeadline'>;
  /** Says who calls and in which namespace, or throws an error with a `statusCode` or a GraphQL error `code`. */
  authorize(request: FastifyRequest): Promise<Omit<SessionView, 'namespaces'>>;
  /** For a server whose callers may switch namespace. */
  listNamespaces?(): Promise<string[]>;
}

/** The console's view of Temporal, under `/console/api`. It is private to the console, and uses only public RPCs. */
export async function consoleApi(server: FastifyInstance, options: ConsoleApiOptions): Promise<void> {
  const { connection } = options;

  server.addHook('onRequest', async (_request, reply) => {
    reply.headers({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' });
  });
  server.setErrorHandler((error, request, reply) => {
    const refusal = toRefusal(error);
    if (!refusal) request.log.error(error);
    return reply.code(refusal?.statusCode ?? 500).send({ message: refusal?.message ?? 'Internal error.' });
  });

  server.get('/console/api/session', async (request): Promise<SessionView> => {
    const { name, namespace, canWrite } = await options.authorize(request);
    return { name, namespace, canWrite, namespaces: (await options.listNamespaces?.()) ?? [namespace] };
  });

  for (const route of ROUTES) {
    server.route({
      method: route.method,
      url: `/console/api/${route.path}`,
      async handler(request) {
        const { name, namespace, canWrite } = await options.authorize(request);
        if (route.method === 'POST' && !canWrite) throw new Refusal(403, 'This needs the role writer or admin.');
        const scope = { service: connection.workflowService, namespace, identity: `${name} (console)` };
        const input = route.method === 'GET' ? request.query : request.body;
        return (await connection.withDeadline(Date.now() + CALL_TIMEOUT_MS, () => route.handle(scope, input))) ?? {};
      },
    });
  }
}
