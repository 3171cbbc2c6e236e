import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import pg from 'pg';
import { expect } from 'vitest';
import { IdempotencyRecord } from '../../src/database/index.js';

async function deleteKey({ data, databaseUrl }, keyHashes) {
  if (databaseUrl) {
    const client = new pg.Client(databaseUrl);
    await client.connect();
    const deleting = client.query('delete from idempotency_keys where key_hash in ($1, $2)', keyHashes);
    return (await deleting.finally(() => client.end())).rowCount;
  }
  const sqlite = new Sqlite(join(data, 'warehouse.db'), { timeout: 60_000 });
  try {
    return sqlite.prepare('delete from idempotency_keys where key_hash in (?, ?)').run(keyHashes).changes;
  } finally {
    sqlite.close();
  }
}

/**
 * Makes a GraphQL or REST call with a new Idempotency-Key, and leaves the database as a crash just before its reply was
 * stored would. Gives the reply, and a function that repeats the call or makes another with the same key.
 */
export async function crashBeforeReply(system, caller, call) {
  const key = randomUUID();
  const repeat = (again = call) => again({ 'idempotency-key': key });
  const first = await repeat();
  const tenantId = (await system.admin.call('{ tenant { id } }')).tenant.id;
  const scope = { caller: { tenantId, userId: (await caller.call('{ me { id } }')).me.id } };
  const keyHashes = [key, [key, 0]].map((form) => new IdempotencyRecord(scope, form, null).keyHash);
  expect(await deleteKey(system, keyHashes)).toBe(1);
  return { first, repeat };
}
