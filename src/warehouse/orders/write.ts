import { z } from 'zod';
import {
  batches,
  type Change,
  codeInput,
  createEntity,
  createFields,
  getEntity,
  listInput,
  timeInput,
  unchangedIfNull,
  updateEntity,
  updateFields,
  WaybillError,
} from '../../database/index.js';
import { DEFAULT_PRIORITY, idByKey, MAX_LINES, priorityInput } from '../shared/common.js';
import { inItemUnit, itemsOfLines, unitInput } from '../items/items.js';
import { customers } from '../parties/parties.js';
import { quantityInput } from '../shared/quantity.js';
import { siteIdFor } from '../sites/sites.js';
import { plannedFor } from '../movements/movements.js';
import { type Order, orders, requireOrderStatus } from './orders.js';

const lineInput = z
  .object({ sku: codeInput, quantity: quantityInput, unit: unitInput })
  .meta({ title: 'OrderLineInput' });
const linesInput = listInput(lineInput, MAX_LINES).min(1, 'must have at least one line');
const optionalFields = {
  priority: unchangedIfNull(priorityInput),
  customer: codeInput.nullish().describe("The customer's code."),
  dueAt: timeInput.nullish(),
};

export const createOrderInput = z
  .object({
    reference: codeInput,
    lines: linesInput,
    site: codeInput.nullish().describe("The site's code. Default: the first site."),
    ...optionalFields,
    ...createFields,
  })
  .meta({ title: 'CreateOrderInput', description: '`priority` runs from 1 (most urgent) to 5; default 3.' });

export const updateOrderInput = z
  .object({
    ...updateFields,
    reference: unchangedIfNull(codeInput),
    lines: unchangedIfNull(linesInput).describe('Replaces the lines of an OPEN order that has nothing reserved.'),
    ...optionalFields,
  })
  .meta({ title: 'UpdateOrderInput' });

async function addLines(change: Change, orderId: string, lines: z.output<typeof linesInput>): Promise<void> {
  const itemsBySku = await itemsOfLines(change, lines);
  const rows = lines.map((line, index) => {
    const item = itemsBySku.get(line.sku)!;
    return { orderId, number: index + 1, itemId: item.id, quantity: inItemUnit(item, line) };
  });
  for (const batch of batches(rows)) await change.db.insertInto('orderLines').values(batch).execute();
}

export async function createOrder(change: Change, input: z.output<typeof createOrderInput>): Promise<Order> {
  const { reference, priority = DEFAULT_PRIORITY, dueAt = null } = input;
  const customerId = (await idByKey(change, customers, input.customer)) ?? null;
  const values = {
    reference,
    siteId: await siteIdFor(change, input.site),
    priority,
    dueAt,
    customerId,
    status: 'OPEN',
    allocatedAt: null,
    shippedAt: null,
  } as const;
  return await createEntity(change, orders, values, { input, addParts: (id) => addLines(change, id, input.lines) });
}

export async function updateOrder(change: Change, input: z.output<typeof updateOrderInput>): Promise<Order> {
  const { id, reference, priority, dueAt, lines } = input;
  const order = await getEntity(change, orders, id);
  if (lines) {
    requireOrderStatus(order, ['OPEN']);
    if ((await plannedFor(change, id)).length > 0) {
      throw new WaybillError(
        'CONFLICT',
        `The order "${order.reference}" has stock reserved. Release it to change its lines.`,
      );
    }
    await change.db.deleteFrom('orderLines').where('orderId', '=', id).execute();
    await addLines(change, id, lines);
  }
  const customerId = await idByKey(change, customers, input.customer);
  return await updateEntity(
    change,
    orders,
    order,
    { reference, priority, dueAt, customerId, allocatedAt: lines && null },
    { input },
  );
}
