import { type Logger, pino } from 'pino';
import { activeTrace, traceFields } from './tracing.js';

export interface LogSettings {
  logLevel: string;
  /** Default: text on a terminal, and JSON anywhere else. */
  logFormat?: 'json' | 'text';
}

type Line = Record<string, unknown>;

const HIDDEN = '[hidden]';
const SECRET_NAME = /(token|secret|password|authorization|cookie|api[-_]?key)$/i;
/** A URL's credentials, a bearer token, and the tokens and webhook secrets that Waybill makes. */
const SECRET_TEXT = /(?<=:\/\/)[^\s/]+(?=@)|(?<=\bBearer )[\w.~+/=-]+|\bwb_[\w-]{24}|\bwhsec_[\w+/=]+/g;
/** Shorter secrets are not masked, because ordinary words would be masked with them. */
const MIN_SECRET_LENGTH = 8;
const MAX_CAUSES = 5;

let settings: LogSettings = { logLevel: 'info' };

/** Those of this process's log, for the processes that it starts. */
export function logSettings(): LogSettings {
  return settings;
}

/** Only these fields, because libraries hang whole connections and requests on their errors. */
function describe(error: unknown, depth = 0): unknown {
  const { name: type, message, code, stack, cause } = (error ?? {}) as NodeJS.ErrnoException;
  if (typeof message !== 'string') return error;
  return { type, message, code, stack, cause: depth < MAX_CAUSES ? describe(cause, depth + 1) : undefined };
}

function withoutSecrets(json: string, secrets: string[]): Line {
  return JSON.parse(json, (name, value: unknown) => {
    if (typeof value !== 'string') return value;
    if (SECRET_NAME.test(name)) return HIDDEN;
    return secrets.reduce((text, secret) => text.replaceAll(secret, HIDDEN), value).replace(SECRET_TEXT, HIDDEN);
  }) as Line;
}

function asText({ time, level, msg, pid: _pid, hostname: _hostname, err, ...fields }: Line): string {
  const details = Object.entries(fields).map(([name, value]) => ` ${name}=${JSON.stringify(value)}`);
  const { stack, message } = (err ?? {}) as Partial<Error>;
  const cause = err === undefined ? '' : `\n${stack || message || JSON.stringify(err)}`;
  return `${[time, level, msg].join(' ')}${details.join('')}${cause}`;
}

/**
 * The process's log, on standard error. It also takes over what Node would print there. It hides the values of the flags
 * and variables that are named like secrets.
 */
export function openLog(flags: LogSettings): Logger {
  const { logLevel, logFormat = process.stderr.isTTY ? 'text' : 'json' } = flags;
  settings = { logLevel, logFormat };
  const secrets = [...Object.entries(flags), ...Object.entries(process.env)]
    .flatMap(([name, value]): unknown => (SECRET_NAME.test(name) ? value : []))
    .filter((value): value is string => typeof value === 'string' && value.length >= MIN_SECRET_LENGTH);
  const format = logFormat === 'json' ? JSON.stringify : asText;
  // A log that cannot be written, as on a full disk, is no reason to stop.
  process.stderr.on('error', () => {});
  const log = pino(
    {
      level: logLevel,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: (error: unknown) => describe(error) },
      mixin: () => traceFields(activeTrace()),
    },
    { write: (json) => void process.stderr.write(`${format(withoutSecrets(json, secrets))}\n`) },
  );
  if (process.listenerCount('warning') > 0) {
    process.removeAllListeners('warning').on('warning', (err) => log.warn({ err }, err.message));
  }
  process.on('uncaughtException', (err) => {
    // If the project has its own listener, it decides whether the process ends.
    if (process.listenerCount('uncaughtException') > 1) return;
    log.fatal({ err }, 'The process ends on an error that nothing caught.');
    process.exit(1);
  });
  return log;
}
