import { z } from 'zod';
import { batches, type Change, codeInput, listInput, type Tables, WaybillError } from '../../database/index.js';
import { inItemUnit, itemsOfLines, unitInput } from '../items/items.js';
import { findMovements, type Movement } from '../movements/movements.js';
import { release } from '../movements/reservations.js';
import { groupBy, MAX_LINES } from '../shared/common.js';
import { formatQuantity, type Micros, quantityInput, toMicros } from '../shared/quantity.js';
import type { Order, OrderLine } from './orders.js';

const lineInput = z
  .object({ sku: codeInput, quantity: quantityInput, unit: unitInput })
  .meta({ title: 'OrderLineInput' });
export const linesInput = listInput(lineInput, MAX_LINES).min(1, 'must have at least one line');

type Lines = z.output<typeof linesInput>;
type Row = Tables['orderLines'];

export async function addLines(change: Change, orderId: string, lines: Lines): Promise<Row[]> {
  const itemsBySku = await itemsOfLines(change, lines);
  const rows = lines.map((line, index) => {
    const item = itemsBySku.get(line.sku)!;
    return { orderId, number: index + 1, itemId: item.id, quantity: inItemUnit(item, line), awaited: 0 };
  });
  for (const batch of batches(rows)) await change.db.insertInto('orderLines').values(batch).execute();
  return rows;
}

/** Releases what a line has reserved beyond its new quantity, the newest reservation first. */
async function shrink(change: Change, line: OrderLine, quantity: Micros, movements: Movement[]): Promise<void> {
  const picked = toMicros(line.picked);
  if (quantity < picked) {
    const found = `${line.picked} of "${line.sku}" are picked for line ${line.number}`;
    throw new WaybillError('CONFLICT', `${found}, so it cannot be reduced to ${formatQuantity(quantity)}.`);
  }
  let excess = picked + toMicros(line.allocated) - quantity;
  const picks = movements.filter(({ kind, status }) => kind === 'PICK' && status === 'PLANNED');
  for (const pick of picks.sort((left, right) => right.id.localeCompare(left.id))) {
    if (excess <= 0) break;
    await release(change, pick, 'Order changed', excess);
    excess -= toMicros(pick.quantity);
  }
}

/** The first new line of an item continues the first old one, with what that has reserved and picked, and so on. */
export async function replaceLines(change: Change, order: Order, lines: Lines): Promise<void> {
  const { db } = change;
  await db.deleteFrom('orderLines').where('orderId', '=', order.id).execute();
  const successors = groupBy(await addLines(change, order.id, lines), (row) => row.itemId);
  const movementsByLine = groupBy(await findMovements(change, 'documentId', [order.id]), (each) => each.line);
  for (const line of order.lines) {
    const successor = successors.get(line.itemId)?.shift();
    const movements = movementsByLine.get(line.number) ?? [];
    await shrink(change, line, successor?.quantity ?? 0, movements);
    if (successor?.number === line.number) continue;
    for (const ids of batches(movements.map(({ id }) => id))) {
      await db
        .updateTable('movements')
        .set({ line: successor?.number ?? null })
        .where('id', 'in', ids)
        .execute();
    }
  }
}
