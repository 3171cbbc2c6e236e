import { type ExpressionBuilder, sql } from 'kysely';
import type { Logger } from 'pino';
import { type Database, olderThan, type Tables } from '../database/index.js';
import { lockLanes } from './lanes.js';
import { cursorOf } from './outlets/stream-cursors.js';
import { Loop } from '../background/loop.js';

export interface Retention {
  /** For finished deliveries, and for events that record no change: published ones and `WorkflowEnd`. */
  eventDays: number;
  /** For the events of changes, which are the entities' history. Left out, they are kept for good. */
  historyDays?: number;
  /** An event is kept until this JetStream stream has it. */
  stream?: string | undefined;
}

const DAY_MS = 86_400_000;
const PRUNE_EVERY_MS = 3_600_000;
const ROWS_PER_STEP = 500;

interface Row {
  sequence: number;
  tenantId: string;
  time: string;
}

/** One kind of row that expires. Rows are numbered in the order of their age, so the old ones need no index by time. */
interface Expiry {
  days: number;
  rowsAfter(sequence: number): Promise<Row[]>;
  /** Deletes those of the rows that nothing needs. */
  remove(tenantId: string, sequences: number[], before: string): Promise<unknown>;
}

/** A delivery that is not over, or whose replay reads the other deliveries of its event and the later ones of its lane. */
function isUnfinished(eb: ExpressionBuilder<Tables, 'eventDeliveries'>) {
  const open = eb.selectFrom('eventDeliveries as open').select('open.sequence');
  return eb.or([
    eb.exists(
      open.whereRef('open.eventId', '=', 'eventDeliveries.eventId').where('open.outcome', 'in', ['PENDING', 'FAILED']),
    ),
    eb.exists(
      open
        .whereRef('open.tenantId', '=', 'eventDeliveries.tenantId')
        .whereRef('open.lane', '=', 'eventDeliveries.lane')
        .where('open.outcome', 'in', ['PENDING', 'FAILED'])
        .whereRef('open.sequence', '<', 'eventDeliveries.sequence'),
    ),
  ]);
}

function deliveries(database: Database, days: number): Expiry {
  return {
    days,
    rowsAfter: (sequence) =>
      database.db
        .selectFrom('eventDeliveries')
        .select(['sequence', 'tenantId', 'createdAt as time'])
        .where('sequence', '>', sequence)
        .orderBy('sequence')
        .limit(ROWS_PER_STEP)
        .execute(),
    remove: (tenantId, sequences, before) =>
      database.transaction(async (transaction) => {
        await lockLanes(transaction, tenantId);
        await transaction.db
          .deleteFrom('eventDeliveries')
          .where('sequence', 'in', sequences)
          .where('updatedAt', '<', before)
          .where((eb) => eb.not(isUnfinished(eb)))
          .execute();
      }),
  };
}

function events(database: Database, days: number, isHistory: 0 | 1, stream: string | undefined): Expiry {
  return {
    days,
    rowsAfter: (sequence) =>
      database.db
        .selectFrom('outbox')
        .select(['sequence', 'tenantId', 'time'])
        // As a literal, so that the planner sees that the partial index applies.
        .where('isHistory', '=', sql.lit(isHistory))
        .where('sequence', '>', sequence)
        .orderBy('sequence')
        .limit(ROWS_PER_STEP)
        .execute(),
    remove: (_tenantId, sequences) =>
      database.db
        .deleteFrom('outbox')
        .where('sequence', 'in', sequences)
        .where('routedAt', 'is not', null)
        .$if(stream !== undefined, (query) => query.where('sequence', '<=', cursorOf(stream!)))
        .where((eb) =>
          eb.not(eb.exists(eb.selectFrom('eventDeliveries').select('sequence').whereRef('eventId', '=', 'outbox.id'))),
        )
        .execute(),
  };
}

/** Deletes what has expired. It yields after each short transaction, so that its caller can let others write, or stop. */
export async function* prune(database: Database, { eventDays, historyDays, stream }: Retention): AsyncGenerator<void> {
  const expiries = [deliveries(database, eventDays), events(database, eventDays, 0, stream)];
  if (historyDays !== undefined) expiries.push(events(database, historyDays, 1, stream));
  for (const expiry of expiries) {
    const before = olderThan(expiry.days * DAY_MS);
    for (let last = 0; ;) {
      const old = (await expiry.rowsAfter(last)).filter(({ time }) => time < before);
      if (old.length === 0) break;
      for (const tenantId of new Set(old.map((row) => row.tenantId))) {
        const sequences = old.filter((row) => row.tenantId === tenantId).map((row) => row.sequence);
        await expiry.remove(tenantId, sequences, before);
        yield;
      }
      last = old.at(-1)!.sequence;
    }
  }
}

export function startPruning(database: Database, retention: Retention, log: Logger): Loop {
  let round: AsyncGenerator<void> | undefined;
  return new Loop({ purpose: 'delete old events', everyMs: PRUNE_EVERY_MS, log }, async () => {
    const current = round ?? prune(database, retention);
    round = undefined;
    if (!(await current.next()).done) round = current;
    return round ? 0 : undefined;
  });
}
