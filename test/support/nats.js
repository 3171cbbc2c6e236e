import { connect } from '@nats-io/transport-node';
import { eventually, freePort, scratchFolder, startProcess } from './processes.js';

/** A throw-away NATS with JetStream on loopback. For test/external only. */
export async function startNats({ config, authenticator } = {}) {
  const folder = scratchFolder();
  const port = await freePort();
  const url = `nats://127.0.0.1:${port}`;
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  let server;

  async function start() {
    server = startProcess(
      'nats-server',
      ['-a', '127.0.0.1', '-p', String(port), '-js', '-sd', folder.path, ...(config ? ['-c', config] : [])],
      { env },
    );
    const connection = await eventually(() => connect({ servers: url, authenticator })).catch((cause) => {
      throw new Error(`NATS did not start: ${server.output()}`, { cause });
    });
    await connection.close();
  }

  await start();
  return {
    url,
    start,
    kill: () => server.kill(),
    /** Loses everything that was stored. Call it between `kill` and `start`. */
    wipe: folder.remove,
    async close() {
      await server.kill();
      folder.remove();
    },
  };
}
