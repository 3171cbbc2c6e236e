import { z } from 'zod';
import {
  type Change,
  codeInput,
  createEntity,
  createFields,
  getEntity,
  timeInput,
  unchangedIfNull,
  updateEntity,
  updateFields,
  WaybillError,
} from '../../database/index.js';
import { plannedFor } from '../movements/movements.js';
import { releaseAll } from '../movements/reservations.js';
import { customers } from '../parties/parties.js';
import { DEFAULT_PRIORITY, idByKey, priorityInput } from '../shared/common.js';
import { demandChanged, planChanged } from '../shared/follow-ups.js';
import { siteIdFor } from '../sites/sites.js';
import { settledOrder } from './allocation.js';
import { addLines, linesInput, replaceLines } from './lines.js';
import { hasAny, OPEN_STATUSES, type Order, orders, requireOrderStatus } from './orders.js';

const optionalFields = {
  priority: unchangedIfNull(priorityInput),
  customer: codeInput.nullish().describe("The customer's code."),
  dueAt: timeInput.nullish(),
  shipComplete: unchangedIfNull(z.boolean()).describe(
    'No picker is sent until everything is reserved, and the order ships only when everything is picked.',
  ),
};

export const createOrderInput = z
  .object({
    reference: codeInput,
    lines: linesInput,
    site: codeInput.nullish().describe("The site's code. Default: the first site."),
    hold: z
      .boolean()
      .nullish()
      .describe('A held order reserves nothing and is offered to nobody, until `unholdOrder`.'),
    ...optionalFields,
    ...createFields,
  })
  .meta({ title: 'CreateOrderInput', description: '`priority` runs from 1 (most urgent) to 5; default 3.' });

export const updateOrderInput = z
  .object({
    ...updateFields,
    reference: unchangedIfNull(codeInput),
    lines: unchangedIfNull(linesInput).describe('Replaces the lines. No line can go below what is picked for it.'),
    site: unchangedIfNull(codeInput).describe("The site's code. It can change until something is picked."),
    ...optionalFields,
  })
  .meta({ title: 'UpdateOrderInput' });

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
    held: Number(input.hold ?? false),
    shipComplete: Number(input.shipComplete ?? false),
    excludedIds: '[]',
    allocatedAt: null,
    shippedAt: null,
  } as const;
  return await createEntity(change, orders, values, {
    input,
    async addParts(id) {
      await addLines(change, id, input.lines);
    },
  });
}

async function leaveSite(change: Change, order: Order): Promise<void> {
  requireOrderStatus(order, OPEN_STATUSES);
  if (hasAny(order.lines, 'picked')) {
    throw new WaybillError('CONFLICT', `The order "${order.reference}" has picked goods, so its site cannot change.`);
  }
  await releaseAll(change, await plannedFor(change, order.id), 'Order changed');
}

export async function updateOrder(change: Change, input: z.output<typeof updateOrderInput>): Promise<Order> {
  const { id, reference, priority, dueAt, lines } = input;
  const order = await getEntity(change, orders, id);
  if (lines) {
    requireOrderStatus(order, OPEN_STATUSES);
    await replaceLines(change, order, lines);
  }
  const siteId = input.site === undefined ? order.siteId : await siteIdFor(change, input.site);
  if (siteId !== order.siteId) await leaveSite(change, order);
  const shipComplete = input.shipComplete ?? order.shipComplete;
  const customerId = await idByKey(change, customers, input.customer);
  const values = { reference, priority, dueAt, customerId, siteId, shipComplete: Number(shipComplete) };
  const after = await updateEntity(change, orders, order, values, { input });
  if (after.readyToPick !== order.readyToPick) planChanged.note(change, [id]);
  demandChanged.note(change, [id]);
  return await settledOrder(change, id);
}
