import { setImmediate as nextTurn } from 'node:timers/promises';
import { sql } from 'kysely';
import { ledger, type LedgerEntry } from '../stock/ledger.js';
import { findEntities, readViews, type TenantScope, selectListed } from '../../database/index.js';
import { users } from '../../access/index.js';
import { today } from '../shared/common.js';
import type { Column } from '../import/table/header.js';
import type { ExportRow } from './write-csv.js';

const PAGE_ROWS = 500;
const DAY_MS = 86_400_000;
/** Every time zone is a whole number of these from UTC. */
const ZONE_STEP_MS = 900_000;

export const LEDGER_COLUMNS: Column[] = Object.entries({
  id: 'code',
  time: 'text',
  kind: 'code',
  sku: 'code',
  location: 'code',
  lot: 'code',
  expires_on: 'date',
  serial: 'code',
  block_reason: 'code',
  quantity: 'quantity',
  reserved: 'quantity',
  reason: 'text',
  document_id: 'text',
  user: 'text',
  actor: 'text',
  on_behalf_of: 'text',
} as const).map(([name, type]) => ({ name, type }));

/** The first and the last day, in the warehouse's time zone. */
export interface Period {
  from?: string | undefined;
  to?: string | undefined;
}

/** The first moment at which the warehouse's date passes `test`, which it does within two days of `day` in UTC. */
function firstMoment(scope: TenantScope, day: string, test: (date: string) => boolean): string {
  const startMs = Date.parse(day);
  for (let timeMs = startMs - DAY_MS; ; timeMs += ZONE_STEP_MS) {
    const time = new Date(timeMs).toISOString();
    if (timeMs > startMs + 2 * DAY_MS || test(today({ ...scope, time }))) return time;
  }
}

async function rowsOf(scope: TenantScope, entries: LedgerEntry[]): Promise<ExportRow[]> {
  const ids = entries.map(({ actor, onBehalfOf }) => onBehalfOf ?? actor);
  const people = await findEntities(scope, users, 'id', [...new Set(ids)], { includeDeleted: true });
  const names = new Map(people.map(({ id, name }) => [id, name]));
  return entries.map((entry, index) => ({
    ...entry,
    expires_on: entry.expiresOn,
    block_reason: entry.blockReason,
    document_id: entry.documentId,
    user: names.get(ids[index]!),
    on_behalf_of: entry.onBehalfOf,
  }));
}

/** The entries that there are now, oldest first. They never change, so they are read a page at a time. */
export async function readLedger(
  scope: TenantScope,
  { from, to }: Period,
): Promise<{ count: number; pages: AsyncIterable<ExportRow[]> }> {
  let entries = selectListed(scope, ledger);
  if (from)
    entries = entries.where(
      'listed.time',
      '>=',
      firstMoment(scope, from, (date) => date >= from),
    );
  // A later year would be written with a sign, and sort first.
  if (to && to < '9999')
    entries = entries.where(
      'listed.time',
      '<',
      firstMoment(scope, to, (date) => date > to),
    );
  const { count, first, last } = await entries
    .select(sql<number>`count(*)`.as('count'))
    .select([sql<number>`min(listed.sequence)`.as('first'), sql<number>`max(listed.sequence)`.as('last')])
    .executeTakeFirstOrThrow();

  async function* pages(): AsyncGenerator<ExportRow[]> {
    for (let next = first; count > 0 && next <= last;) {
      const page = entries.where('listed.sequence', '>=', next).where('listed.sequence', '<=', last);
      const views = await readViews(scope, ledger, page.orderBy('listed.sequence').limit(PAGE_ROWS));
      yield await rowsOf(scope, views);
      next = Number(views.at(-1)!.id) + 1;
      await nextTurn();
    }
  }
  return { count, pages: pages() };
}
