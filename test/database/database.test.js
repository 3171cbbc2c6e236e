import { sql } from 'kysely';
import { writeFileSync } from 'node:fs';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { newId, openDatabase, OUTBOX_CHANNEL, parseEvent, recordEvent } from '../../src/database/index.js';
import { DIALECT, openTestDatabase } from '../support/database.js';
import { eventually } from '../support/processes.js';

const caller = { tenantId: 'tenant', userId: 'user' };
let opened;
let database;
beforeEach(async () => ({ database } = opened = await openTestDatabase()));
afterEach(() => opened.close());

const events = async () => (await database.db.selectFrom('outbox').selectAll().execute()).map(parseEvent);

test('an event commits with its change, and is announced only then', async () => {
  const heard = [];
  database.listen(OUTBOX_CHANNEL, (tenantId) => heard.push(tenantId));
  await database.change(caller, async (change) => {
    change.afterCommit(() => heard.push('committed'));
    await recordEvent(change, { type: 'ItemCreate', entityId: 'a', after: { snake_case: 1 } });
    expect(await events()).toEqual([]);
    expect(heard).toEqual([]);
  });
  expect(heard).toEqual(['committed', 'tenant']);
  expect(await events()).toMatchObject([{ sequence: 1, actor: 'user', before: null, after: { snake_case: 1 } }]);
});

test('a change that throws leaves nothing, and the next one runs', async () => {
  const heard = [];
  const failing = database.change(caller, async (change) => {
    change.afterCommit(() => heard.push('committed'));
    await recordEvent(change, { type: 'Lost', entityId: null });
    throw new Error('no');
  });
  const next = database.change(caller, (change) => recordEvent(change, { type: 'Kept', entityId: null }));
  await expect(failing).rejects.toThrow('no');
  await next;
  expect(heard).toEqual([]);
  expect(await events()).toMatchObject([{ type: 'Kept' }]);
});

test('data from a newer version is refused', async () => {
  await database.db.insertInto('migrations').values({ name: 'future', appliedAt: '' }).execute();
  await database.close();
  await expect(openDatabase(opened.options)).rejects.toThrow(/newer version of Waybill.*"future"/);
});

test('ids sort in the order they were made', () => {
  const ids = Array.from({ length: 20_000 }, newId);
  expect(ids.toSorted()).toEqual(ids);
  expect(ids[0]).toMatch(/^[0-9a-f]{8}-[0-9a-f]{4}-7[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/);
});

if (DIALECT === 'sqlite') {
  test('commits are synced, through a write-ahead log', async () => {
    const query = sql`select * from pragma_journal_mode, pragma_synchronous`;
    const { rows } = await database.transaction(({ db }) => query.execute(db));
    expect(rows).toEqual([{ journalMode: 'wal', synchronous: 2 }]);
  });

  test('a file that is in use is refused until it is closed', async () => {
    await expect(openDatabase(opened.options)).rejects.toThrow(/another Waybill process is using it/);
    await database.close();
    await (await openDatabase(opened.options)).close();
  });

  test('a file that is no database is refused by name', async () => {
    const file = `${opened.options.file}.txt`;
    writeFileSync(file, 'not a database, though long enough to have a header'.repeat(10));
    await expect(openDatabase({ file })).rejects.toThrow(`Cannot open ${file}: file is not a database`);
  });
} else {
  test("a tenant's changes take turns across processes, which hear of each other's commits", async () => {
    const other = await openDatabase(opened.options);
    const heard = [];
    other.listen(OUTBOX_CHANNEL, (tenantId) => heard.push(tenantId));
    const append = async (change) => {
      const seen = await change.db.selectFrom('outbox').select('id').execute();
      await recordEvent(change, { type: 'Count', entityId: String(seen.length) });
    };
    await Promise.all(Array.from({ length: 20 }, (_, index) => (index % 2 ? other : database).change(caller, append)));
    expect(new Set((await events()).map((event) => event.entityId)).size).toBe(20);
    await eventually(async () => {
      await database.transaction(async (transaction) => transaction.notify(OUTBOX_CHANNEL, 'from afar'));
      return heard.includes('from afar');
    });
    await other.close();
  });
}
