import { batches, type Change, sha256, type Tables, WaybillError } from '../../database/index.js';
import { today } from '../shared/common.js';
import { formatQuantity, MAX_QUANTITY, type Micros, ONE } from '../shared/quantity.js';
import { contentsChanged, refillMayBeDue, stockFreed } from '../shared/follow-ups.js';
import type { EntryKind } from './ledger.js';
import type { Position } from './tables.js';

export type { Position };

export interface Posting extends Position {
  kind: EntryKind;
  quantity?: Micros;
  reserved?: Micros;
  movementId?: string;
  documentId?: string | null;
  reason?: string | null;
  /**
   * When the stock was received. Stock that moves from another position keeps its date, and so its place in
   * first-in-first-out order. Default: today.
   */
  receivedOn?: string;
}

type Row = Tables['balances'];

export function positionOf({ itemId, locationId, lotId, serial, blockReason }: Position): Position {
  return { itemId, locationId, lotId, serial, blockReason };
}

/** A position's balance always has this id, so many are read and written by one key that has no nulls in it. */
export function balanceId(position: Position): string {
  return sha256(JSON.stringify(Object.values(positionOf(position)))).slice(0, 32);
}

function duplicateSerial(serial: string | null, where = 'in stock'): WaybillError {
  return new WaybillError('CONFLICT', `The serial number "${serial}" is ${where} already.`);
}

function check({ onHand, reserved, serial }: Row): void {
  if (reserved < 0 || reserved > onHand) throw new WaybillError('CONFLICT', 'There is not that much unreserved stock.');
  if (serial !== null && onHand > ONE) throw duplicateSerial(serial);
  if (onHand > MAX_QUANTITY) {
    throw new WaybillError('BAD_USER_INPUT', `A location can hold at most ${formatQuantity(MAX_QUANTITY)} of one lot.`);
  }
}

/** The index would refuse these too, without saying which. */
async function checkSerials({ db }: Change, rows: Row[]): Promise<void> {
  const serialized = rows.filter((row) => row.serial !== null);
  if (serialized.length === 0) return;
  const stored = await db
    .selectFrom('balances')
    .innerJoin('locations', 'locations.id', 'locationId')
    .select(['balances.id', 'itemId', 'serial', 'code'])
    .where(
      'serial',
      'in',
      serialized.map((row) => row.serial),
    )
    .execute();
  const holders = new Map<string, { id: string; code?: string }>(
    stored.map((row) => [`${row.itemId} ${row.serial}`, row]),
  );
  for (const row of serialized) {
    const holder = holders.get(`${row.itemId} ${row.serial}`) ?? row;
    if (holder.id !== row.id) throw duplicateSerial(row.serial, 'code' in holder ? `in "${holder.code}"` : undefined);
    holders.set(`${row.itemId} ${row.serial}`, holder);
  }
}

async function applyToBalances(change: Change, postings: Posting[]): Promise<void> {
  const { db, caller } = change;
  const ids = postings.map(balanceId);
  const rows = new Map<string, Row>();
  for (const batch of batches([...new Set(ids)])) {
    for (const row of await db.selectFrom('balances').selectAll().where('id', 'in', batch).execute())
      rows.set(row.id, row);
  }
  const day = today(change);
  for (const [index, posting] of postings.entries()) {
    const id = ids[index]!;
    const receivedOn = posting.receivedOn ?? day;
    const row = rows.get(id) ?? {
      ...positionOf(posting),
      id,
      tenantId: caller.tenantId,
      onHand: 0,
      reserved: 0,
      receivedOn,
    };
    rows.set(id, row);
    row.onHand += posting.quantity ?? 0;
    row.reserved += posting.reserved ?? 0;
    check(row);
  }

  // Emptied balances are deleted first, so that a serial number that moves is never in two places.
  for (const batch of batches([...rows.values()].filter((row) => row.onHand === 0))) {
    await db
      .deleteFrom('balances')
      .where(
        'id',
        'in',
        batch.map((row) => row.id),
      )
      .execute();
  }
  for (const batch of batches([...rows.values()].filter((row) => row.onHand > 0))) {
    await checkSerials(change, batch);
    await db
      .insertInto('balances')
      .values(batch)
      .onConflict((conflict) =>
        conflict
          .column('id')
          .doUpdateSet((row) => ({ onHand: row.ref('excluded.onHand'), reserved: row.ref('excluded.reserved') })),
      )
      .execute();
  }
}

/**
 * The only writer of the ledger and the balances. It appends entries to the ledger and applies the same amounts to the
 * balances. It refuses a posting that would leave a negative quantity on hand, or less than is reserved.
 */
export async function post(change: Change, postings: Posting[]): Promise<void> {
  const { tenantId, userId, onBehalfOf = null } = change.caller;
  await applyToBalances(change, postings);
  for (const batch of batches(postings)) {
    const entries = batch.map((posting) => {
      const { kind, quantity = 0, reserved = 0, movementId = null, documentId = null, reason = null } = posting;
      return {
        ...positionOf(posting),
        tenantId,
        kind,
        quantity,
        reserved,
        movementId,
        documentId,
        reason,
        time: change.time,
        actor: userId,
        onBehalfOf,
      };
    });
    await change.db.insertInto('ledger').values(entries).execute();
  }
  const itemsWhere = (test: (posting: Posting) => boolean): string[] =>
    postings.filter(test).map(({ itemId }) => itemId);
  contentsChanged.note(
    change,
    postings.map(({ locationId }) => locationId),
  );
  stockFreed.note(
    change,
    itemsWhere(({ quantity = 0, reserved = 0, blockReason }) => quantity > reserved && blockReason === null),
  );
  refillMayBeDue.note(
    change,
    itemsWhere(({ kind }) => kind !== 'RESERVE' && kind !== 'RELEASE'),
  );
}
