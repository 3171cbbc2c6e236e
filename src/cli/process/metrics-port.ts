import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

interface Observed {
  /** In Prometheus's text format. */
  metrics(): string | Promise<string>;
  isReady?(): boolean;
}

async function answer(observed: Observed, path: string | undefined): Promise<[status: number, text: string]> {
  if (path === '/metrics') return [200, await observed.metrics()];
  if (path === '/healthz') return [200, 'ok\n'];
  if (path === '/readyz' && observed.isReady) return observed.isReady() ? [200, 'ready\n'] : [503, 'not ready\n'];
  return [404, ''];
}

/** Serves /metrics and the probes, to anyone who can reach the port. */
export async function serveMetrics(
  observed: Observed,
  host: string,
  port: number,
): Promise<{ url: string; close(): void }> {
  const server = createServer((request, response) => {
    void answer(observed, request.url?.split('?')[0])
      .catch((error: unknown) => [503, String(error)] as const)
      .then(([status, text]) =>
        response.writeHead(status, { 'content-type': 'text/plain; version=0.0.4; charset=utf-8' }).end(text),
      );
  });
  await once(server.listen(port, host), 'listening').catch((cause: NodeJS.ErrnoException) => {
    const reason =
      cause.code === 'EADDRINUSE' ? 'the port is in use. Choose another with --metrics-port' : cause.message;
    throw new Error(`Cannot serve metrics on ${host}:${port}: ${reason}.`, { cause });
  });
  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}/metrics`,
    close: () => server.close().closeAllConnections(),
  };
}
