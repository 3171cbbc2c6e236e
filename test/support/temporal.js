import { Connection } from '@temporalio/client';
import { startEngine } from '../../src/engine/index.js';
import { eventually, freePort, startProcess } from './processes.js';

/** Temporal's own dev server, from the `temporal` command on PATH. For test/external only. */
export async function startRealTemporal({ port, args = [] } = {}) {
  port ??= await freePort();
  const address = `127.0.0.1:${port}`;
  const server = startProcess('temporal', [
    ...`server start-dev --headless --ip 127.0.0.1 --port ${port} --log-level error`.split(' '),
    ...['frontend.enableServerVersionCheck=false', 'history.transferProcessorMaxPollRPS=1000'].flatMap((setting) => [
      '--dynamic-config-value',
      setting,
    ]),
    ...args,
  ]);
  const connection = Connection.lazy({ address });
  try {
    await eventually(() => connection.workflowService.describeNamespace({ namespace: 'default' }), { everyMs: 200 });
  } catch (error) {
    await server.kill();
    throw new Error(`Temporal did not start: ${server.output()}`, { cause: error });
  } finally {
    await connection.close();
  }
  return { address, port, pid: server.pid, close: () => server.kill() };
}

/** The server that a test runs its workflows on: `{ address, close }`. */
export async function startTestServer() {
  return await startEngine({ port: 0 });
}
