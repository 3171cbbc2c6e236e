import { Command, InvalidArgumentError, type Option } from 'commander';
import { accessSettings, type AccessFlags } from '../engine/access.js';
import { parseCount, parsePort } from '../flags/values.js';
import { setting } from '../flags/setting.js';
import { type TelemetryFlags, telemetrySettings } from '../flags/telemetry.js';

export interface StartFlags extends AccessFlags, TelemetryFlags {
  data: string;
  host: string;
  port: number;
  trustProxy?: string;
  timeZone?: string;
  demo?: boolean;
  worker: boolean;
  adoptEngine?: boolean;
  grpcHost: string;
  grpcPort: number;
  grpcTokens?: boolean;
  engineHttpPort?: number;
  temporalAddress?: string;
  temporalNamespace?: string;
  temporalApiKey?: string;
  temporalTls?: boolean;
  temporalTlsCa?: string;
  temporalTlsCert?: string;
  temporalTlsKey?: string;
  temporalTlsServerName?: string;
  databaseUrl?: string;
  natsUrl?: string;
  natsStream: string;
  natsCreds?: string;
  publicUrl?: string;
  oidcIssuer?: string;
  oidcClientId?: string;
  oidcClientSecret?: string;
  oidcRolesClaim?: string;
  oidcTrustEmail?: boolean;
  webhookAllow?: string[];
  deliveryAttempts: number;
  deliveryBackoffMs: number;
  eventRetentionDays: number;
  historyRetentionDays?: number;
}

/** Within 30 days a mutation can be repeated by its Idempotency-Key, and must then report the same deliveries. */
function parseRetentionDays(text: string): number {
  if (/^\d{2,5}$/.test(text) && Number(text) >= 30) return Number(text);
  throw new InvalidArgumentError('Give a whole number of days from 30 to 99999.');
}

function parseStreamName(text: string): string {
  if (/^[\w-]{1,64}$/.test(text)) return text;
  throw new InvalidArgumentError('Use up to 64 letters, digits, dashes and underscores.');
}

function collectList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(/[\s,]+/).filter(Boolean)];
}

export const dataSetting = (): Option =>
  setting('--data <folder>', 'where the embedded parts keep their files').default('waybill-data');

function settingsByGroup(): Record<string, Option[]> {
  return {
    'Options:': [
      dataSetting(),
      setting('--host <address>', 'where the API and the web apps listen').default('127.0.0.1'),
      setting('--port <port>', 'their port').argParser(parsePort).default(8233),
      setting('--demo', 'fill an empty warehouse with stock and orders, and offer codes to click'),
      setting('--no-worker', 'do not register or run the bundled flows'),
      setting('--adopt-engine', 'go on with another engine or namespace, though open work is left behind'),
      setting('--time-zone <zone>', "the first tenant's, at the first start (default: this machine's)"),
      setting('--trust-proxy <addresses>', 'the proxies whose X-Forwarded-For is believed'),
    ],
    'Logs and metrics:': telemetrySettings('warn'),
    'The embedded engine:': [
      setting('--grpc-host <address>', 'where it listens').default('127.0.0.1'),
      setting('--grpc-port <port>', 'its port').argParser(parsePort).default(7233),
      setting('--engine-http-port <port>', "where it serves Temporal's HTTP API (default: nowhere)").argParser(
        parsePort,
      ),
      setting('--grpc-tokens', "require a key, and take Waybill's tokens as keys for their tenant and role"),
      ...accessSettings(),
    ],
    'Temporal, in place of the embedded engine:': [
      setting('--temporal-address <host:port>', 'its frontend'),
      setting('--temporal-namespace <name>', "the first tenant's namespace (default: default)"),
      setting('--temporal-api-key <key>', 'implies TLS'),
      setting('--temporal-tls', "use TLS with the system's authorities"),
      setting('--temporal-tls-ca <file>', "the authority of the server's certificate"),
      setting('--temporal-tls-cert <file>', 'a client certificate'),
      setting('--temporal-tls-key <file>', 'its key'),
      setting('--temporal-tls-server-name <name>', "the name in the server's certificate"),
    ],
    'PostgreSQL in place of SQLite, and NATS to publish events to:': [
      setting('--database-url <url>', 'postgres://user:password@host/database'),
      setting('--nats-url <url>', 'nats://host:4222, or several with commas between'),
      setting('--nats-stream <name>', 'the JetStream stream').argParser(parseStreamName).default('waybill'),
      setting('--nats-creds <file>', 'a NATS credentials file'),
    ],
    'Sign-in through OpenID Connect:': [
      setting('--oidc-issuer <url>', "the provider's issuer"),
      setting('--oidc-client-id <id>', 'what the provider knows Waybill as'),
      setting('--oidc-client-secret <secret>', 'unless it is a public client'),
      setting('--oidc-roles-claim <claim>', 'take roles from this claim, and create users as they sign in'),
      setting('--oidc-trust-email', 'accept addresses from a provider that sends no email_verified'),
      setting('--public-url <url>', 'where browsers reach Waybill, if that is behind a proxy'),
    ],
    'Delivering events:': [
      setting('--webhook-allow <url>', 'let webhooks go to this URL and below it; repeatable').argParser(collectList),
      setting('--delivery-attempts <count>', 'failures before a dead letter').argParser(parseCount).default(10),
      setting('--delivery-backoff-ms <ms>', 'the first wait, which then doubles').argParser(parseCount).default(1000),
      setting('--event-retention-days <days>', 'for finished deliveries, and events that record no change')
        .argParser(parseRetentionDays)
        .default(90),
      setting('--history-retention-days <days>', 'for the events of changes (default: for good)').argParser(
        parseRetentionDays,
      ),
    ],
  };
}

export function startCommand(): Command {
  const command = new Command('start')
    .description('Run everything: the engine, the API, the web apps and the bundled flows.')
    .addHelpText('after', "\nWAYBILL_ADMIN_TOKEN sets the first administrator's token.")
    .action(async (flags: StartFlags) => (await import('./start.js')).start(flags));
  for (const [group, options] of Object.entries(settingsByGroup())) {
    for (const option of options) command.addOption(option.helpGroup(group));
  }
  return command;
}
