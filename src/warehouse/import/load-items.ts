import { findEntities, parseInput } from '../../database/index.js';
import { barcodeKey } from '../barcodes/index.js';
import { findBarcodeHolders, spellings } from '../items/item-codes.js';
import { createItemInput, createItems, type Item, items, updateItem } from '../items/items.js';
import { countsPieces } from '../items/piece-units.js';
import { addRefusal, findNamed, groupsOf, type Load } from './loader.js';
import { LIST_SEPARATOR, readsAs } from './table/cells.js';
import { quote } from './table/problems.js';
import type { TableRow } from './table/read-table.js';
import { TRACKING_FIELDS } from './tables.js';

const NEW_ITEMS_AT_ONCE = 500;

/** The barcodes that the item lacks. One that another item has is a problem of the row that gives it. */
function newBarcodes(load: Load, holders: Map<string, string>, group: TableRow[], item: Item | undefined): string[] {
  const own = [...(item?.barcodes ?? []), ...(item?.packs.flatMap((pack) => pack.barcode ?? []) ?? [])];
  const keys = new Set(own.map(barcodeKey));
  const barcodes: string[] = [];
  for (const { row, values } of group) {
    if (own.length > 0 && values.barcode === item?.barcodes.join(LIST_SEPARATOR)) continue;
    for (const barcode of values.barcode?.split(LIST_SEPARATOR) ?? []) {
      if (keys.has(barcodeKey(barcode))) continue;
      keys.add(barcodeKey(barcode));
      const holder = holders.get(barcodeKey(barcode));
      if (!holder) barcodes.push(barcode);
      else
        load.problems.add({
          row,
          column: 'barcode',
          message: `The item ${quote(holder)} has the barcode ${barcode}.`,
        });
    }
  }
  return barcodes;
}

/** New items are written in batches, whose refusal would name no row. `holders` is given for an item that is new. */
function ambiguityOf(
  sku: string,
  holders: Map<string, string> | undefined,
  barcodes: string[],
  skus: Set<string>,
): { column: string; message: string } | undefined {
  const holder = holders?.get(barcodeKey(sku)) ?? sku;
  if (holder !== sku) return { column: 'sku', message: `This SKU is a barcode of the item ${quote(holder)}.` };
  const other = barcodes.flatMap(spellings).find((text) => text !== sku && skus.has(text));
  return other === undefined
    ? undefined
    : { column: 'barcode', message: `The barcode ${other} is the SKU of another item.` };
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

function wholeUnitsOf({ problems }: Load, { row, values }: TableRow): { wholeUnits?: boolean } {
  const word = values.whole_units?.toLowerCase();
  if (word === undefined) return {};
  if (word !== 'yes' && word !== 'no') {
    problems.add({
      row,
      column: 'whole_units',
      message: `The value must be yes or no, not ${quote(values.whole_units!)}.`,
    });
  }
  return { wholeUnits: word === 'yes' };
}

/** Makes each SKU, or updates it. An empty cell changes nothing, and barcodes are only ever added. */
export async function loadItems(load: Load): Promise<void> {
  const { change, counts } = load;
  const known = await findNamed(load, items, 'sku');
  const fileSkus = load.rows.map(({ values }) => values.sku!);
  const fileBarcodes = load.rows.flatMap(({ values }) => values.barcode?.split(LIST_SEPARATOR) ?? []);
  const holders = await findBarcodeHolders(change, [...fileBarcodes, ...fileSkus]);
  const namedLikeBarcodes = await findEntities(change, items, 'sku', fileBarcodes.flatMap(spellings));
  const skus = new Set([...fileSkus, ...namedLikeBarcodes.map(({ sku }) => sku)]);
  // Written in batches, since every other change waits meanwhile.
  const fresh: Parameters<typeof createItems>[1] = [];
  // A SKU may have a row for each of its barcodes.
  for (const group of groupsOf(load, 'sku', ['name', 'unit', 'tracks', 'whole_units'])) {
    if (fresh.length === NEW_ITEMS_AT_ONCE) await createItems(change, fresh.splice(0));
    const [{ row, values }] = group;
    const item = known.get(values.sku!);
    const added = newBarcodes(load, holders, group, item);
    for (const barcode of added) holders.set(barcodeKey(barcode), values.sku!);
    const flags = { ...trackingOf(load, group[0]), ...wholeUnitsOf(load, group[0]) };
    const ambiguity = ambiguityOf(values.sku!, item ? undefined : holders, added, skus);
    if (ambiguity) {
      load.problems.add({ row, ...ambiguity });
      continue;
    }
    try {
      const barcodes = [...(item?.barcodes ?? []), ...added];
      const input = parseInput(createItemInput, {
        sku: values.sku,
        name: values.name,
        unit: values.unit,
        barcodes,
        // A row with no unit does not say that the item is counted in pieces.
        wholeUnits: countsPieces(values.unit ?? ''),
        ...flags,
      });
      if (!item) {
        fresh.push(input);
        counts.created++;
        continue;
      }
      const { unit = item.unit } = input;
      const name = readsAs(item.name, input.name) ? item.name : input.name;
      const hasTheFlags = Object.entries(flags).every(([field, isOn]) => item[field as keyof Item] === isOn);
      if (added.length === 0 && name === item.name && unit === item.unit && hasTheFlags) counts.unchanged++;
      else {
        await updateItem(change, { id: item.id, name, unit, barcodes, ...flags });
        counts.updated++;
      }
    } catch (error) {
      addRefusal(load, error, row);
    }
  }
  await createItems(change, fresh);
}
