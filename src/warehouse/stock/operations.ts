import { z } from 'zod';
import {
  type Change,
  codeInput,
  getEntityByKey,
  recordEvent,
  runFollowUps,
  WaybillError,
} from '../../database/index.js';
import { reasonInput } from '../shared/common.js';
import { inItemUnit, items, unitInput } from '../items/items.js';
import { locations } from '../locations/locations.js';
import { requireReachable } from '../locations/site-bounds.js';
import { formatQuantity, quantityInput, signedQuantityInput } from '../shared/quantity.js';
import { postArrivals, serialsInput } from './arrivals.js';
import type { Portion } from './balances.js';
import { lotFields } from './lots.js';
import { type Position, positionOf, post, type Posting } from './post.js';
import { type Selection, selectStock } from './selection.js';
import { itemStock, type Stock } from './totals.js';

export const goodsFields = { quantity: quantityInput, ...lotFields, unit: unitInput, serials: serialsInput };
const placedFields = { sku: codeInput, location: codeInput, ...goodsFields };

export const receiveStockInput = z
  .object({
    ...placedFields,
    blockReason: reasonInput.nullish().describe('Receives it as blocked stock.'),
    reason: reasonInput.nullish(),
  })
  .meta({ title: 'ReceiveStockInput' });

export const adjustStockInput = z
  .object({
    ...placedFields,
    quantity: signedQuantityInput.refine((micros) => micros !== 0, 'must not be 0').describe('Negative removes.'),
    reason: reasonInput,
    blockReason: reasonInput.nullish().describe('Adjusts the stock that is blocked for this reason.'),
  })
  .meta({ title: 'AdjustStockInput' });

export const transferFields = {
  sku: codeInput,
  from: codeInput,
  to: codeInput,
  ...goodsFields,
  reason: reasonInput.nullish(),
};

export const moveStockInput = z
  .object({
    ...transferFields,
    blockReason: reasonInput.nullish().describe('Moves the stock that is blocked for this reason.'),
  })
  .meta({ title: 'MoveStockInput' });

export const blockStockInput = z
  .object({ ...placedFields, blockReason: reasonInput })
  .meta({ title: 'BlockStockInput' });

type Placed = z.output<z.ZodObject<typeof placedFields>> & { blockReason?: string | null; reason?: string | null };

export async function resolveSelection(change: Change, input: Placed): Promise<Selection> {
  const item = await getEntityByKey(change, items, input.sku);
  const location = await getEntityByKey(change, locations, input.location);
  return { ...input, item, location, quantity: inItemUnit(item, input) };
}

export async function destinationId(change: Change, { from, to }: { from: string; to: string }): Promise<string> {
  if (from === to) throw new WaybillError('BAD_USER_INPUT', `The stock is in "${to}" already.`);
  const destination = await getEntityByKey(change, locations, to);
  await requireReachable(change, (await getEntityByKey(change, locations, from)).siteId, destination);
  return destination.id;
}

/** Runs `work` and raises an event with the item's stock at the location before and after. Returns the stock. */
export async function withStockEvent(
  change: Change,
  type: string,
  selection: Selection & { reason?: string | null; to?: string },
  work: () => Promise<void>,
): Promise<Stock> {
  const { item, location, lot, expiresOn, serials, blockReason, reason, to } = selection;
  const subject = { sku: item.sku, location: location.code };
  const before = await itemStock(change, item.id, location.id);
  await work();
  const stock = await itemStock(change, item.id, location.id);
  const details = { quantity: formatQuantity(selection.quantity), lot, expiresOn, serials, blockReason, reason, to };
  await recordEvent(change, {
    type,
    entityId: item.id,
    before: { ...subject, ...before },
    after: { ...subject, ...stock, ...details },
  });
  // Waiting orders may take what has come, and the caller is told what is left.
  const eventCount = change.eventIds.length;
  await runFollowUps(change);
  return change.eventIds.length === eventCount ? stock : await itemStock(change, item.id, location.id);
}

type Entry = Pick<Posting, 'kind' | 'reason'>;

function removal({ balance, quantity }: Portion, entry: Entry): Posting {
  return { ...positionOf(balance), ...entry, quantity: -quantity };
}

/** Takes a selection out of its position, and puts it into one that differs by `target`. */
async function shift(change: Change, selection: Selection, target: Partial<Position>, entry: Entry): Promise<void> {
  const postings = (await selectStock(change, selection)).flatMap((portion) => {
    const out = removal(portion, entry);
    return [out, { ...out, ...target, quantity: portion.quantity, receivedOn: portion.balance.receivedOn }];
  });
  await post(change, postings);
}

export async function receiveStock(change: Change, input: z.output<typeof receiveStockInput>): Promise<Stock> {
  const selection = await resolveSelection(change, input);
  return await withStockEvent(change, 'StockReceive', selection, () =>
    postArrivals(change, [{ ...selection, locationId: selection.location.id }], {
      kind: 'RECEIVE',
      reason: input.reason,
    }),
  );
}

export async function adjustStock(change: Change, input: z.output<typeof adjustStockInput>): Promise<Stock> {
  const selection = await resolveSelection(change, input);
  const entry = { kind: 'ADJUST', reason: input.reason } as const;
  return await withStockEvent(change, 'StockAdjust', selection, async () => {
    if (selection.quantity > 0)
      return await postArrivals(change, [{ ...selection, locationId: selection.location.id }], entry);
    const portions = await selectStock(change, { ...selection, quantity: -selection.quantity });
    await post(
      change,
      portions.map((portion) => removal(portion, entry)),
    );
  });
}

export async function moveStock(change: Change, input: z.output<typeof moveStockInput>): Promise<Stock> {
  const selection = await resolveSelection(change, { ...input, location: input.from });
  const locationId = await destinationId(change, input);
  return await withStockEvent(change, 'StockMove', selection, () =>
    shift(change, selection, { locationId }, { kind: 'TRANSFER', reason: input.reason }),
  );
}

export async function blockStock(change: Change, input: z.output<typeof blockStockInput>): Promise<Stock> {
  const selection = await resolveSelection(change, input);
  const { blockReason } = input;
  return await withStockEvent(change, 'StockBlock', selection, () =>
    shift(change, { ...selection, blockReason: null }, { blockReason }, { kind: 'BLOCK', reason: blockReason }),
  );
}

export async function unblockStock(change: Change, input: z.output<typeof blockStockInput>): Promise<Stock> {
  const selection = await resolveSelection(change, input);
  return await withStockEvent(change, 'StockUnblock', selection, () =>
    shift(change, selection, { blockReason: null }, { kind: 'UNBLOCK', reason: input.blockReason }),
  );
}
