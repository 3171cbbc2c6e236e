// How far each tenant's events have been published to a stream. A tenant's events are numbered in the order of commits.
import { sql } from 'kysely';
import { type Database, parseEvent, type Queries, type StoredEvent } from '../../database/index.js';

export const EVENTS_PER_PASS = 200;

/** A stream that has not been published to gets the events that are still unrouted, and not the site's whole history. */
export async function openCursors(database: Database, stream: string): Promise<void> {
  await database.transaction(async ({ db }) => {
    const isNew = await db
      .insertInto('streamCursors')
      .values({ stream, tenantId: '', sequence: 0 })
      .onConflict((conflict) => conflict.doNothing())
      .returning('stream')
      .executeTakeFirst();
    if (!isNew) return;
    const routed = db
      .selectFrom('outbox')
      .select(({ fn }) => [
        sql<string>`cast(${stream} as text)`.as('stream'),
        'tenantId',
        fn.max('sequence').as('sequence'),
      ])
      .where('routedAt', 'is not', null)
      .groupBy('tenantId');
    await db.insertInto('streamCursors').columns(['stream', 'tenantId', 'sequence']).expression(routed).execute();
  });
}

/** For a query of `outbox`: the stored cursor of the row's tenant. */
export function cursorOf(stream: string, tenantId = sql.ref('outbox.tenantId')) {
  return sql<number>`coalesce((select c.sequence from stream_cursors c where c.stream = ${stream} and c.tenant_id = ${tenantId}), 0)`;
}

/** The tenants that have events beyond their stored cursors, with those cursors. */
export function tenantsBehind({ db }: Queries, stream: string): Promise<{ tenantId: string; sequence: number }[]> {
  const cursor = cursorOf(stream, sql.ref('tenants.id'));
  const later = sql`(select max(o.sequence) from outbox o where o.tenant_id = tenants.id)`;
  return db
    .selectFrom('tenants')
    .select(['id as tenantId', cursor.as('sequence')])
    .where(later, '>', cursor)
    .execute();
}

export async function countUnpublished(queries: Queries, stream: string): Promise<number> {
  const { db } = queries;
  let total = 0;
  for (const { tenantId, sequence } of await tenantsBehind(queries, stream)) {
    const { count } = await db
      .selectFrom('outbox')
      .select(db.fn.countAll<number>().as('count'))
      .where('tenantId', '=', tenantId)
      .where('sequence', '>', sequence)
      .executeTakeFirstOrThrow();
    total += count;
  }
  return total;
}

export async function eventsAfter({ db }: Queries, tenantId: string, sequence: number): Promise<StoredEvent[]> {
  const later = db.selectFrom('outbox').selectAll().where('tenantId', '=', tenantId).where('sequence', '>', sequence);
  return (await later.orderBy('sequence').limit(EVENTS_PER_PASS).execute()).map(parseEvent);
}

/** Zero for an event that this database does not have. */
export async function sequenceOf({ db }: Queries, tenantId: string, id = ''): Promise<number> {
  const row = await db
    .selectFrom('outbox')
    .select('sequence')
    .where((eb) => eb.and({ tenantId, id }))
    .executeTakeFirst();
  return row?.sequence ?? 0;
}

/** A cursor never moves back, whichever process is ahead. */
export async function storeCursor({ db }: Queries, stream: string, tenantId: string, sequence: number): Promise<void> {
  await db
    .insertInto('streamCursors')
    .values({ stream, tenantId, sequence })
    .onConflict((conflict) =>
      conflict.columns(['stream', 'tenantId']).doUpdateSet({ sequence }).where('streamCursors.sequence', '<', sequence),
    )
    .execute();
}
