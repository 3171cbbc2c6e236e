import { apiCaller, ADMIN_TOKEN } from './api-caller.js';
import { eventually, freePort, scratchFolder, startProcess, WAYBILL } from './processes.js';

/** The environment without the settings of a Waybill that the developer may be using. */
export function cleanEnvironment() {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(WAYBILL|OTEL)_/.test(name)));
}

/** Runs a command of `waybill` to its end: `{ code, output }`. */
export async function runWaybill(args, env = {}) {
  const command = startProcess(process.execPath, [WAYBILL, ...args], { env: { ...cleanEnvironment(), ...env } });
  return { code: await command.exited, output: command.output() };
}

/**
 * Runs `waybill start` from dist/, on free ports and a new data folder, and waits for `/readyz` (or another `probe`).
 * `kill()` and `start()` bring it back on the same ports and data.
 */
export async function startWaybill({ args = [], env = {}, probe = '/readyz', script = WAYBILL } = {}) {
  const folder = scratchFolder();
  const [port, grpcPort] = await Promise.all([freePort(), freePort()]);
  const url = `http://127.0.0.1:${port}`;
  let child;

  async function start(moreArgs = []) {
    const flags = [
      '--data',
      folder.path,
      '--port',
      String(port),
      '--grpc-port',
      String(grpcPort),
      ...args,
      ...moreArgs,
    ];
    child = startProcess(process.execPath, [script, 'start', ...flags], {
      env: { ...cleanEnvironment(), WAYBILL_ADMIN_TOKEN: ADMIN_TOKEN, ...env },
    });
    let hasExited = false;
    void child.exited.then(() => (hasExited = true));
    const isUp = async () => hasExited || (await fetch(url + probe)).ok;
    const cause = await eventually(isUp, { timeoutMs: 100_000 }).then(
      () => undefined,
      (error) => error,
    );
    if (!hasExited && !cause) return;
    await child.kill();
    throw new Error(`waybill start failed: ${child.output()}`, { cause });
  }

  await start().catch((error) => {
    folder.remove();
    throw error;
  });
  return {
    url,
    address: `127.0.0.1:${grpcPort}`,
    data: folder.path,
    admin: apiCaller(url, ADMIN_TOKEN),
    start,
    pid: () => child.pid,
    output: () => child.output(),
    kill: (signal) => child.kill(signal),
    async close() {
      await child.kill();
      folder.remove();
    },
  };
}
