// The two servers as processes, both storing every change on disk before they answer.
import { readFileSync } from 'node:fs';
import { Connection } from '@temporalio/client';
import { eventually, freePort, startProcess, WAYBILL } from '../../test/support/processes.js';

/** The fastest settings at which Temporal's dev server is still durable. */
const TEMPORAL_FLAGS = [
  '--sqlite-pragma journal_mode=WAL --sqlite-pragma synchronous=FULL',
  '--dynamic-config-value history.transferProcessorMaxPollRPS=1000',
  '--dynamic-config-value frontend.enableServerVersionCheck=false',
].flatMap((flags) => flags.split(' '));
const MS_PER_TICK = 10;
/** Where this variable is set, Node 20 reads every certificate before it runs any program. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

const running = new Set();
process.on('exit', () => running.forEach((server) => void server.kill()));

export function cpuMsOf(pid) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return (Number(user) + Number(system)) * MS_PER_TICK;
}

export function memoryMbOf(pid) {
  return /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
}

/** `name` is `Waybill` or `Temporal`. `readyMs` is the time until the namespace `default` is served. */
export async function startServer(name, db) {
  const port = await freePort();
  const address = `127.0.0.1:${port}`;
  const flags = `server start-dev --headless --log-level error --ip 127.0.0.1 --port ${port} --db-filename`.split(' ');
  const channelArgs = { 'grpc.initial_reconnect_backoff_ms': 5, 'grpc.max_reconnect_backoff_ms': 5 };
  const connection = Connection.lazy({ address, interceptors: [], channelArgs });
  const beganMs = performance.now();
  const server =
    name === 'Temporal'
      ? startProcess('temporal', [...flags, db, ...TEMPORAL_FLAGS], { env })
      : startProcess(process.execPath, [WAYBILL, ...flags, db], { env });
  running.add(server);
  await eventually(() => connection.workflowService.describeNamespace({ namespace: 'default' }), { everyMs: 10 });
  const readyMs = performance.now() - beganMs;
  await connection.close();
  return {
    name,
    address,
    readyMs,
    cpuMs: () => cpuMsOf(server.pid),
    memoryMb: () => memoryMbOf(server.pid),
    stop: () => server.kill('SIGTERM'),
  };
}
