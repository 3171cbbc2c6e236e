import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { signInToken } from '../../access/index.js';
import { type Closable, describeError } from '../../background/loop.js';
import { NamespaceSetupError } from '../../temporal/index.js';
import { openLog } from '../../telemetry/log.js';
import { startTracing } from '../../telemetry/start-tracing.js';
import { tracer } from '../../telemetry/tracing.js';
import { closeOnSignal } from '../process/shutdown.js';
import type { StartFlags } from './command.js';
import { startSystem, type System } from './system.js';

/** Waits out an engine that is down. One that lacks something it will not let Waybill create ends the start. */
async function untilWorking({ engine, first, isWorking }: System, log: Logger): Promise<void> {
  let hasSaidSo = false;
  while (!isWorking()) {
    try {
      await engine.namespaces.of(first.tenant);
      await sleep(20);
    } catch (error) {
      if (error instanceof NamespaceSetupError) throw new Error(error.reason, { cause: error });
      if (!hasSaidSo) log.warn(`Waiting for Temporal at ${engine.access.address}. ${describeError(error)}`);
      hasSaidSo = true;
      await sleep(500);
    }
  }
}

async function fillDemo({ url, database, first }: System): Promise<void> {
  const { seedDemo } = await import('./demo.js');
  await seedDemo({ url, token: await signInToken(database, first.tenant, first.adminId) });
}

async function signInLinks({ url, database, first }: System, flags: StartFlags): Promise<string[]> {
  // A link is a credential, and a server's output often ends up in a shared log.
  const showsToken = flags.demo || (process.stdout.isTTY && !process.env.WAYBILL_ADMIN_TOKEN);
  const token = first.token ?? (showsToken ? await signInToken(database, first.tenant, first.adminId) : undefined);
  const fragment = token ? `#token=${token}` : '';
  return [`Floor app:  ${url}/floor${fragment}`, `Console:    ${url}/console${fragment}`];
}

export async function start(flags: StartFlags): Promise<void> {
  const log = openLog(flags);
  await startTracing('waybill', (message) => log.warn(message));
  const parts: Closable[] = [{ close: async () => await tracer()?.flush() }];
  const close = async (): Promise<void> => {
    for (let part = parts.pop(); part; part = parts.pop()) await part.close();
  };
  closeOnSignal(close);
  try {
    const system = await startSystem(flags, log, (part) => (parts.push(part), part));
    const { url, engine } = system;
    await untilWorking(system, log);
    if (flags.demo) await fillDemo(system);
    const links = await signInLinks(system, flags);
    system.open();
    console.log(
      ['Waybill is ready.', ...links, `GraphQL:    ${url}/graphql`, `Workers:    ${engine.address}`].join('\n  '),
    );
  } catch (error) {
    await close().catch(() => {});
    throw error;
  }
}
