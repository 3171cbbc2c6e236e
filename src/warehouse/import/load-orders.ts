import { parseInput } from '../../database/index.js';
import { MAX_LINES } from '../shared/common.js';
import { inItemUnit, type Item, items } from '../items/items.js';
import { orders } from '../orders/orders.js';
import { createOrder, createOrderInput } from '../orders/write.js';
import { formatQuantity } from '../shared/quantity.js';
import { addRefusal, findNamed, groupsOf, type Load, lookUp, quantityOf } from './loader.js';
import { quote } from './table/problems.js';
import type { TableRow } from './table/read-table.js';

interface Line {
  sku: string;
  quantity: string;
}

function readLine(load: Load, known: Map<string, Item>, row: TableRow): Line | undefined {
  const item = lookUp(load, known, row, 'sku', 'item');
  const quantity = quantityOf(load, row);
  if (quantity === 0)
    load.problems.add({ row: row.row, column: 'quantity', message: 'The quantity must be more than 0.' });
  if (!item || !quantity) return undefined;
  try {
    return { sku: item.sku, quantity: formatQuantity(inItemUnit(item, { quantity })) };
  } catch (error) {
    addRefusal(load, error, row.row, 'quantity');
    return undefined;
  }
}

function summary(lines: Line[]): string {
  return JSON.stringify(lines.map(({ sku, quantity }) => `${quantity} ${sku}`).sort());
}

/** Makes an order of the rows that share a reference. One that exists must have the same lines, and is left alone. */
export async function loadOrders(load: Load): Promise<void> {
  const { change, counts, problems } = load;
  const knownItems = await findNamed(load, items, 'sku');
  const knownOrders = await findNamed(load, orders, 'reference');
  for (const group of groupsOf(load, 'reference', ['priority', 'site_code'])) {
    const [{ row, values }] = group;
    const reference = values.reference!;
    const lines = group.flatMap((each) => readLine(load, knownItems, each) ?? []);
    if (lines.length < group.length) continue;
    const order = knownOrders.get(reference);
    // A priority that is not a number is turned into one that the order's own check refuses.
    const priority = values.priority && (/^\d$/.test(values.priority) ? Number(values.priority) : 0);
    const refuse = (message: string): void => problems.add({ row, column: 'reference', message });
    if (lines.length > MAX_LINES) refuse(`An order has at most ${MAX_LINES} lines, and this has ${lines.length}.`);
    else if (order && summary(order.lines) === summary(lines)) counts.unchanged++;
    else if (order) refuse(`The order ${quote(reference)} exists already, with other lines.`);
    else {
      try {
        await createOrder(change, parseInput(createOrderInput, { reference, lines, priority, site: values.site_code }));
        counts.created++;
      } catch (error) {
        addRefusal(load, error, row);
      }
    }
  }
}
