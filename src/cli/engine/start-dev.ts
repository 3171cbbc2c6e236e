import { hostname } from 'node:os';
import type { EngineOptions } from '../../engine/index.js';
import { startEngine } from './compiled-engine.js';
import { accessFrom } from './access.js';
import type { StartDevFlags } from './command.js';
import { closeOnSignal } from '../process/shutdown.js';

const LEVELS = ['debug', 'info', 'warn', 'error', 'never'];

function logFor({ logLevel, logFormat }: StartDevFlags): EngineOptions['log'] {
  return (level, message, error) => {
    if (LEVELS.indexOf(level) < LEVELS.indexOf(logLevel)) return;
    const err = error instanceof Error ? { type: error.name, message: error.message, stack: error.stack } : undefined;
    const time = new Date().toISOString();
    console.error(
      logFormat === 'json'
        ? JSON.stringify({ level, time, pid: process.pid, hostname: hostname(), err, msg: message })
        : `${time} ${level} ${message} ${err?.stack ?? ''}`,
    );
  };
}

function parseSetting([key, text]: [string, string]): [string, unknown] {
  try {
    return [key, JSON.parse(text)];
  } catch {
    throw new Error(`The value of ${key} must be JSON, such as true, 10 or '"5s"', not ${text}.`);
  }
}

export async function startDev(flags: StartDevFlags): Promise<void> {
  const access = accessFrom(flags);
  const isGuarded = Boolean(access.apiKeys ?? access.tls);
  if (flags.uiIp && !flags.headless && !isGuarded && !access.insecure) await checkConsoleAddress(flags.uiIp);
  const engine = await startEngine({
    ...access,
    host: flags.ip,
    port: flags.port,
    httpPort: flags.httpPort,
    db: flags.dbFilename,
    namespaces: flags.namespace,
    searchAttributes: Object.fromEntries(flags.searchAttribute) as EngineOptions['searchAttributes'],
    dynamicConfig: Object.fromEntries(flags.dynamicConfigValue.map(parseSetting)),
    log: logFor(flags),
  });
  console.log(`Server:  ${engine.address}`);
  if (engine.httpAddress) console.log(`HTTP:    ${engine.httpAddress}`);
  const ui = flags.headless || isGuarded ? undefined : await startConsole(flags, engine.address);
  if (ui) console.log(`Console: ${ui.url}`);
  const metrics =
    flags.metricsPort === undefined
      ? undefined
      : await (await import('../process/metrics-port.js')).serveMetrics(engine, flags.ip, flags.metricsPort);
  if (metrics) console.log(`Metrics: ${metrics.url}`);
  if (isGuarded && !flags.headless)
    console.log('Console: not served, since it has no sign-in and the engine has keys or TLS.');
  closeOnSignal(async () => {
    metrics?.close();
    await ui?.close();
    await engine.close();
  });
}

async function checkConsoleAddress(host: string): Promise<void> {
  const { isLoopback } = await import('../../engine/auth/options.js');
  if (isLoopback(host)) return;
  throw new Error(
    `The console has no sign-in, so on ${host} anyone could use the engine. Accept that with --grpc-insecure.`,
  );
}

async function startConsole(
  flags: StartDevFlags,
  temporalAddress: string,
): Promise<{ url: string; close(): Promise<void> }> {
  const { startConsoleServer } = await import('../../api/console/index.js');
  const port = flags.uiPort ?? (flags.port && flags.port + 1000 < 2 ** 16 ? flags.port + 1000 : 0);
  return await startConsoleServer({ temporalAddress, host: flags.uiIp ?? flags.ip, port });
}
