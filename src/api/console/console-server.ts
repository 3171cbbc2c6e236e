import { isIP } from 'node:net';
import { unescape } from 'node:querystring';
import { Connection } from '@temporalio/client';
import fastify, { type FastifyRequest } from 'fastify';
import { Namespace, overGrpc } from '../../temporal/index.js';
import { webApps } from '../web/index.js';
import { consoleApi } from './console-api.js';
import { Refusal } from './errors.js';

interface ConsoleServerOptions {
  temporalAddress: string;
  host: string;
  /** 0 takes any free port. */
  port: number;
}

/** The console's workflow pages alone, for any Temporal address. Like the engine's own port, it has no sign-in. */
export async function startConsoleServer(
  options: ConsoleServerOptions,
): Promise<{ url: string; close(): Promise<void> }> {
  const connection = Connection.lazy({ address: options.temporalAddress });
  const transport = overGrpc(connection);
  const server = fastify({ forceCloseConnections: true });
  server.addHook('onClose', () => connection.close());

  await server.register(webApps, { engineOnly: true });
  await server.register(consoleApi, {
    async authorize(request) {
      return {
        name: 'operator',
        namespace: new Namespace(transport, chosenNamespace(request, options.host)),
        canWrite: true,
      };
    },
    async listNamespaces() {
      // This call is about the whole server, so it names no namespace.
      const { namespaces } = await new Namespace(transport, '').call('listNamespaces', { pageSize: 1000 });
      const names = namespaces.map((namespace) => namespace.namespaceInfo?.name ?? '');
      return names.filter((name) => name !== 'temporal-system').sort();
    },
  });
  // Programs written for Temporal's dev server print links into its UI.
  server.get('/namespaces', (_request, reply) => reply.redirect('/console'));
  server.get<{ Params: { '*': string } }>('/namespaces/*', (request, reply) => {
    const [, section, workflowId, runId = ''] = request.params['*'].split('/');
    const isRun = section === 'workflows' && workflowId;
    return reply.redirect(
      isRun ? `/console/workflows/run?${new URLSearchParams({ workflowId, runId }).toString()}` : '/console',
    );
  });
  try {
    const origin = await server.listen({ host: options.host, port: options.port });
    return { url: `${origin}/console`, close: () => server.close() };
  } catch (error) {
    await server.close();
    throw error;
  }
}

/** With no sign-in, these two checks are what keeps another site's page, open in the same browser, from calling. */
function chosenNamespace(request: FastifyRequest, listeningHost: string): string {
  // A site can point its own name at this address, but it cannot change the name in the Host header.
  const host = request.hostname.replace(/^\[|\]$/g, '');
  if (!isIP(host) && host !== 'localhost' && host !== listeningHost) {
    throw new Refusal(403, `Open the console by its IP address or as localhost, not as ${host}.`);
  }
  // A browser adds a header to a cross-site request only after a preflight, which this server never grants.
  const namespace = request.headers['waybill-namespace'];
  if (typeof namespace !== 'string') throw new Refusal(400, 'The Waybill-Namespace header is missing.');
  return unescape(namespace);
}
