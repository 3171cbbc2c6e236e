import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import type { Closable } from '../../background/loop.js';

/** Long enough for PostgreSQL to notice that a killed process is gone. */
const PATIENCE_MS = 3000;

/**
 * Processes that share a database must share an engine: each would take the runs of another for ended, and drop their
 * work. So one with an embedded engine locks out all others, for as long as its connection lasts.
 */
export async function lockEngineChoice(databaseUrl: string, engine: 'embedded' | 'temporal'): Promise<Closable> {
  const client = new pg.Client({ connectionString: databaseUrl, keepAlive: true });
  client.on('error', () => {});
  await client.connect();
  const tryLock = engine === 'embedded' ? 'pg_try_advisory_lock' : 'pg_try_advisory_lock_shared';
  for (const deadlineMs = Date.now() + PATIENCE_MS; Date.now() < deadlineMs; await sleep(100)) {
    const { rows } = await client.query<{ locked: boolean }>(
      `select ${tryLock}(hashtextextended('engine', 0)) as locked`,
    );
    if (rows[0]?.locked) return { close: () => client.end() };
  }
  await client.end();
  throw new Error(
    'Another Waybill process is using this database with another engine. Processes that share a database all need the same --temporal-address.',
  );
}
