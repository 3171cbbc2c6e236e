import { Command, InvalidArgumentError, Option } from 'commander';
import { accessSettings, type AccessFlags } from './access.js';
import { parsePort } from '../flags/values.js';

export interface StartDevFlags extends AccessFlags {
  ip: string;
  port: number;
  httpPort?: number;
  dbFilename?: string;
  namespace: string[];
  searchAttribute: [string, string][];
  dynamicConfigValue: [string, string][];
  headless?: boolean;
  uiIp?: string;
  uiPort?: number;
  metricsPort?: number;
  logLevel: string;
  logFormat: string;
}

/** Flags of `temporal server start-dev` that have no meaning here. They are accepted, so that scripts keep working. */
const IGNORED_FLAGS = [
  '--sqlite-pragma <pragma>',
  '--ui-asset-path <path>',
  '--ui-codec-endpoint <url>',
  '--ui-public-path <path>',
  '--ui-disable-news-fetch',
  '--log-config',
  '--color <when>',
];

function collectPair(text: string, earlier: [string, string][]): [string, string][] {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as KEY=VALUE.');
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

export function serverCommand(): Command {
  const server = new Command('server').description('Run the engine alone.');
  const startDev = server
    .command('start-dev')
    .description("Serve Temporal's API, as `temporal server start-dev` does.")
    .option('--ip <address>', 'the address to listen on', '127.0.0.1')
    .option('-p, --port <port>', 'the gRPC port', parsePort, 7233)
    .option('--http-port <port>', "where to serve Temporal's HTTP API (default: nowhere)", parsePort)
    .option('-f, --db-filename <file>', 'where to keep the data; without it, it is lost on exit')
    .option('-n, --namespace <name>', 'a namespace to create; repeatable', (name, all: string[]) => [...all, name], [])
    .option('--search-attribute <name=type>', 'a search attribute to create; repeatable', collectPair, [])
    .option('--dynamic-config-value <key=json>', 'a limit to change; repeatable', collectPair, [])
    .option('--headless', 'serve no console')
    .option('--ui-ip <address>', "the console's address (default: --ip)")
    .option('--ui-port <port>', "the console's port (default: --port plus 1000)", parsePort)
    .option('--metrics-port <port>', 'where to serve Prometheus metrics (default: nowhere)', parsePort)
    .addOption(new Option('--log-level <level>').choices(['debug', 'info', 'warn', 'error', 'never']).default('warn'))
    .addOption(new Option('--log-format <format>').choices(['text', 'pretty', 'json']).default('text'))
    .action(async (flags: StartDevFlags) => (await import('./start-dev.js')).startDev(flags));
  for (const option of accessSettings()) startDev.addOption(option);
  for (const flag of IGNORED_FLAGS) startDev.addOption(new Option(flag).hideHelp());
  return server;
}
