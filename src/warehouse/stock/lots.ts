import { z } from 'zod';
import {
  batches,
  type Change,
  codeInput,
  dateField,
  dateInput,
  defineListing,
  idField,
  newId,
  notFound,
  nullable,
  readViews,
  recordEvent,
  type TenantScope,
  selectListed,
  type Tables,
  textField,
  timeField,
  unchangedIfNull,
  WaybillError,
} from '../../database/index.js';
import { reasonInput } from '../shared/common.js';
import { lotChanged } from '../shared/follow-ups.js';
import type { Item } from '../items/items.js';

export interface Lot extends Omit<Tables['lots'], 'tenantId'> {
  sku: string;
}

export const lots = defineListing({
  name: 'Lot',
  source: (db) =>
    db
      .selectFrom('lots')
      .innerJoin('items', (join) =>
        join.onRef('items.id', '=', 'lots.itemId').onRef('items.tenantId', '=', 'lots.tenantId'),
      )
      .selectAll('lots')
      .select(['items.sku', 'items.deletedAt as itemDeletedAt']),
  fields: {
    id: idField,
    sku: textField,
    itemId: idField,
    code: nullable(textField),
    expiresOn: nullable(dateField),
    blockReason: nullable(textField),
    createdAt: timeField,
  },
  searched: ['sku', 'code'],
  views: (rows): Lot[] =>
    rows.map(({ id, itemId, sku, code, expiresOn, blockReason, createdAt }) => ({
      id,
      itemId,
      sku,
      code,
      expiresOn,
      blockReason,
      createdAt,
    })),
});

export interface LotChoice {
  lot?: string | null;
  expiresOn?: string | null;
}

export const lotFields = { lot: codeInput.nullish(), expiresOn: dateInput.nullish() };

const lotKey = (itemId: string, code: string | null, expiresOn: string | null): string =>
  JSON.stringify([itemId, code, code === null ? expiresOn : null]);

/** An error about one of many rows says which in `details.index`. */
export function refusalAt(index: number, code: 'BAD_USER_INPUT' | 'CONFLICT', message: string): WaybillError {
  return new WaybillError(code, message, { index });
}

/** The lot that each arrival belongs to, made if it is new. A lot has one expiry date, which later arrivals may omit. */
export async function lotIdsFor(change: Change, arrivals: (LotChoice & { item: Item })[]): Promise<(string | null)[]> {
  const known = new Map<string, Tables['lots']>();
  for (const batch of batches(arrivals.filter(({ lot, expiresOn }) => lot ?? expiresOn))) {
    const codes = [...new Set(batch.map(({ lot }) => lot ?? ''))];
    const rows = await change.db
      .selectFrom('lots')
      .selectAll()
      .where('itemId', 'in', [...new Set(batch.map(({ item }) => item.id))])
      .where((lot) => lot(lot.fn.coalesce('code', lot.val('')), 'in', codes))
      .execute();
    for (const row of rows) known.set(lotKey(row.itemId, row.code, row.expiresOn), row);
  }

  const fresh: Tables['lots'][] = [];
  const ids = arrivals.map(({ item, lot: code = null, expiresOn = null }, index) => {
    if (item.tracksLots && code === null)
      throw refusalAt(index, 'BAD_USER_INPUT', `The item "${item.sku}" needs a lot.`);
    const key = lotKey(item.id, code, expiresOn);
    const lot = known.get(key);
    if (lot && expiresOn !== null && expiresOn !== lot.expiresOn) {
      const expiry = lot.expiresOn === null ? 'has no expiry date' : `expires on ${lot.expiresOn}`;
      throw refusalAt(index, 'CONFLICT', `The lot "${code}" of "${item.sku}" ${expiry}, not ${expiresOn}.`);
    }
    if (item.tracksExpiry && (lot?.expiresOn ?? expiresOn) === null) {
      throw refusalAt(index, 'BAD_USER_INPUT', `The item "${item.sku}" needs an expiry date.`);
    }
    if (lot || (code === null && expiresOn === null)) return lot?.id ?? null;
    const made = {
      id: newId(),
      tenantId: change.caller.tenantId,
      itemId: item.id,
      code,
      expiresOn,
      blockReason: null,
      createdAt: change.time,
    };
    known.set(key, made);
    fresh.push(made);
    return made.id;
  });
  for (const batch of batches(fresh)) await change.db.insertInto('lots').values(batch).execute();
  return ids;
}

export async function findLot(scope: TenantScope, sku: string, code: string): Promise<Lot | undefined> {
  const query = selectListed(scope, lots).where((lot) => lot.and({ sku, code, itemDeletedAt: null }));
  return (await readViews(scope, lots, query))[0];
}

export const updateLotInput = z
  .object({
    sku: codeInput,
    lot: codeInput,
    expiresOn: unchangedIfNull(dateInput),
    blockReason: reasonInput
      .nullish()
      .describe('Blocks the lot wherever it is, as for a recall. Null lifts the block.'),
  })
  .meta({ title: 'UpdateLotInput' });

export async function updateLot(change: Change, input: z.output<typeof updateLotInput>): Promise<Lot> {
  const before = await findLot(change, input.sku, input.lot);
  if (!before) throw notFound(`lot of "${input.sku}" named`, input.lot);
  const { expiresOn = before.expiresOn, blockReason = before.blockReason } = input;
  await change.db.updateTable('lots').set({ expiresOn, blockReason }).where('id', '=', before.id).execute();
  lotChanged.note(change, [before.id]);
  const after = { ...before, expiresOn, blockReason };
  await recordEvent(change, { type: 'LotUpdate', entityId: before.id, before, after });
  return after;
}
