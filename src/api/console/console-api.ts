import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Refusal, toRefusal } from './errors.js';
import type { ConsoleCaller } from './route.js';
import { ROUTES } from './routes.js';

interface ConsoleApiOptions {
  /** Says who calls and in which namespace, or throws an error with a `statusCode` or a GraphQL error `code`. */
  authorize(request: FastifyRequest): Promise<Pick<ConsoleCaller, 'name' | 'namespace' | 'canWrite'>>;
  /** For a server whose callers may switch namespace. */
  listNamespaces?: () => Promise<string[]>;
}

/** The console's view of Temporal, under `/console/api`. It is private to the console, and uses only public RPCs. */
export async function consoleApi(server: FastifyInstance, options: ConsoleApiOptions): Promise<void> {
  const { listNamespaces } = options;

  server.addHook('onRequest', async (_request, reply) => {
    reply.headers({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' });
  });
  server.setErrorHandler((error, request, reply) => {
    const refusal = toRefusal(error);
    if (!refusal) request.log.error(error);
    return reply.code(refusal?.statusCode ?? 500).send({ message: refusal?.message ?? 'Internal error.' });
  });

  for (const route of ROUTES) {
    server.route({
      method: route.method,
      url: `/console/api/${route.path}`,
      async handler(request) {
        const { name, namespace, canWrite } = await options.authorize(request);
        if (route.method === 'POST' && !canWrite) throw new Refusal(403, 'This needs the role writer or admin.');
        const caller = {
          namespace,
          name,
          identity: `${name} (console)`,
          canWrite,
          listNamespaces,
        };
        const input = route.method === 'GET' ? request.query : request.body;
        return (await route.handle(caller, input)) ?? {};
      },
    });
  }
}
