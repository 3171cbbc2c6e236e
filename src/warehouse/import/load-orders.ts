import { parseInput } from '../../database/index.js';
import { orders } from '../orders/orders.js';
import { createOrder, createOrderInput } from '../orders/write.js';
import { customers } from '../parties/parties.js';
import { loadDocuments } from './load-documents.js';
import { customDataOf, findNamed, type Load, lookUp } from './loader.js';
import { instantOf } from './local-time.js';

/** Makes an order of the rows that share a reference. */
export async function loadOrders(load: Load): Promise<void> {
  const knownCustomers = await findNamed(load, customers, 'customer');
  await loadDocuments(load, {
    entity: orders,
    columns: ['priority', 'customer', 'due_at', 'on_hold', 'ship_complete'],
    lineOf: () => ({}),
    linesOf: (order) => [order.lines.map(({ sku, quantity }) => ({ sku, quantity }))],
    detailsOf(row) {
      const { priority, customer, due_at: dueAt, on_hold: held, ship_complete: shipComplete } = row.values;
      return {
        // A priority that is not a number is turned into one that the order's own check refuses.
        priority: priority && (/^\d$/.test(priority) ? Number(priority) : 0),
        customerId: customer && lookUp(load, knownCustomers, row, 'customer', 'customer')?.id,
        dueAt: dueAt && instantOf(dueAt, load.change.caller.timeZone),
        held: held && held === 'yes',
        shipComplete: shipComplete && shipComplete === 'yes',
        ...customDataOf(row),
      };
    },
    create: (input, { values }) =>
      createOrder(
        load.change,
        parseInput(createOrderInput, { ...input, hold: input.held, customer: input.customerId && values.customer }),
      ),
  });
}
