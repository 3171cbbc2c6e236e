import { parseInput } from '../../database/index.js';
import { barcodeKey } from '../barcodes/index.js';
import { createItem, createItemInput, findItemByBarcode, type Item, items, updateItem } from '../items.js';
import { addRefusal, findNamed, groupsOf, type Load } from './loader.js';
import { LIST_SEPARATOR, readsAs } from './table/cells.js';
import { quote } from './table/problems.js';
import type { TableRow } from './table/read-table.js';
import { TRACKING_FIELDS } from './tables.js';

/** The barcodes that the item lacks. One that another item has is a problem of the row that gives it. */
async function newBarcodes(load: Load, group: TableRow[], item: Item | undefined): Promise<string[]> {
  const own = [...(item?.barcodes ?? []), ...(item?.packs.flatMap((pack) => pack.barcode ?? []) ?? [])];
  const keys = new Set(own.map(barcodeKey));
  const barcodes: string[] = [];
  for (const { row, values } of group) {
    if (own.length > 0 && values.barcode === item?.barcodes.join(LIST_SEPARATOR)) continue;
    for (const barcode of values.barcode?.split(LIST_SEPARATOR) ?? []) {
      if (keys.has(barcodeKey(barcode))) continue;
      keys.add(barcodeKey(barcode));
      const holder = await findItemByBarcode(load.change, barcode);
      if (!holder) barcodes.push(barcode);
      else
        load.problems.add({
          row,
          column: 'barcode',
          message: `The item ${quote(holder.item.sku)} has the barcode ${barcode}.`,
        });
    }
  }
  return barcodes;
}

function trackingOf({ problems }: Load, { row, values }: TableRow): Record<string, boolean> {
  if (values.tracks === undefined) return {};
  const words = values.tracks.toLowerCase().split(/[\s|,;]+/);
  if (words.some((word) => word !== 'nothing' && !Object.hasOwn(TRACKING_FIELDS, word))) {
    const message = `An item tracks any of lots, expiry and serials, or nothing; not ${quote(values.tracks)}.`;
    problems.add({ row, column: 'tracks', message });
  }
  return Object.fromEntries(Object.entries(TRACKING_FIELDS).map(([word, field]) => [field, words.includes(word)]));
}

/** Makes each SKU, or updates it. An empty cell changes nothing, and barcodes are only ever added. */
export async function loadItems(load: Load): Promise<void> {
  const { change, counts } = load;
  const known = await findNamed(load, items, 'sku');
  // A SKU may have a row for each of its barcodes.
  for (const group of groupsOf(load, 'sku', ['name', 'unit', 'tracks'])) {
    const [{ row, values }] = group;
    const item = known.get(values.sku!);
    const added = await newBarcodes(load, group, item);
    const tracking = trackingOf(load, group[0]);
    try {
      const barcodes = [...(item?.barcodes ?? []), ...added];
      const input = parseInput(createItemInput, {
        sku: values.sku,
        name: values.name,
        unit: values.unit,
        barcodes,
        ...tracking,
      });
      if (!item) {
        await createItem(change, input);
        counts.created++;
        continue;
      }
      const { unit = item.unit } = input;
      const name = readsAs(item.name, input.name) ? item.name : input.name;
      const tracksTheSame = Object.entries(tracking).every(([field, isOn]) => item[field as keyof Item] === isOn);
      if (added.length === 0 && name === item.name && unit === item.unit && tracksTheSame) counts.unchanged++;
      else {
        await updateItem(change, { id: item.id, name, unit, barcodes, ...tracking });
        counts.updated++;
      }
    } catch (error) {
      addRefusal(load, error, row);
    }
  }
}
