import { type Dialect, PostgresDialect } from 'kysely';
import pg from 'pg';

const MAX_CONNECTIONS = 10;
const CONNECT_TIMEOUT_MS = 15_000;
/** Frees the locks of a process that froze or lost its network in the middle of a transaction. */
const IDLE_TRANSACTION_TIMEOUT_MS = 60_000;
const RECONNECT_DELAY_MS = 1000;
export const NOTIFICATION_CHANNEL = 'waybill';

export function postgresDialect(url: string): Dialect {
  const types = new pg.TypeOverrides();
  // Big integers are read as numbers, as on SQLite. A query casts to text any sum that could pass 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({
    connectionString: url,
    max: MAX_CONNECTIONS,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    idle_in_transaction_session_timeout: IDLE_TRANSACTION_TIMEOUT_MS,
    keepAlive: true,
    types,
  });
  // A lost connection fails its query and leaves the pool. Without listeners it would also end the process.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));
  return new PostgresDialect({ pool });
}

/** Keeps one connection listening, through restarts of the server, until the result is called. */
export function listenToPostgres(url: string, onMessage: (message: string) => void): () => Promise<void> {
  let client: pg.Client;
  let retry: NodeJS.Timeout | undefined;
  let stopped = false;

  function connect(): void {
    const attempt = new pg.Client({ connectionString: url, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
    client = attempt;
    attempt.on('notification', ({ payload }) => onMessage(payload ?? ''));
    attempt.on('error', () => void attempt.end());
    attempt.once('end', () => {
      if (!stopped) retry = setTimeout(connect, RECONNECT_DELAY_MS).unref();
    });
    attempt
      .connect()
      .then(() => attempt.query(`listen ${NOTIFICATION_CHANNEL}`))
      .catch(() => attempt.end());
  }

  connect();
  return async () => {
    stopped = true;
    clearTimeout(retry);
    await client.end();
  };
}
