import { findEntities, parseInput } from '../../database/index.js';
import { barcodeKey } from '../barcodes/index.js';
import { findBarcodeHolders, spellings } from '../items/item-codes.js';
import { createItem, createItemInput, createItems, type Item, items, updateItem } from '../items/items.js';
import { countsPieces } from '../items/piece-units.js';
import { customDataOf, findItems, groupsOf, type Load, splitProduct, writeRecord } from './loader.js';
import { readPacks, type StatedPack } from './packs.js';
import { LIST_SEPARATOR } from './table/cells.js';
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

/** The item's packs, with those that the rows add or change. */
function packsOf({ problems }: Load, group: TableRow[], item: Item | undefined): StatedPack[] {
  const packs = new Map<string, StatedPack>(item?.packs.map((pack) => [pack.unit, pack]));
  for (const { row, values } of group) {
    try {
      for (const { unit, quantity, barcode } of values.packs ? readPacks(values.packs) : []) {
        const before = packs.get(unit);
        packs.set(unit, { unit, quantity: quantity || (before?.quantity ?? ''), barcode: barcode || before?.barcode });
      }
    } catch (error) {
      problems.addThrown(error, { row, column: 'packs' });
    }
  }
  return [...packs.values()];
}

/** Takes `[CODE] Name` apart. Under the heading `sku`, as an export has it, the cell is the SKU whatever it says. */
function splitProducts({ rows, mapping }: Load, known: Map<string, Item>): void {
  for (const { values } of rows) {
    if (mapping.sku === 'sku' && splitProduct(values.sku!) && known.get(values.sku!)?.sku !== values.sku)
      known.delete(values.sku!);
    const item = known.get(values.sku!);
    const product = item?.sku === values.sku || mapping.sku === 'sku' ? undefined : splitProduct(values.sku!);
    if (product && values.name === values.sku) values.name = product.name;
    values.sku = item?.sku ?? product?.sku ?? values.sku;
    if (item) known.set(item.sku, item);
  }
}

/** Makes each SKU, or updates it. Barcodes and packs are never removed. */
export async function loadItems(load: Load): Promise<void> {
  const { change } = load;
  const known = await findItems(load);
  splitProducts(load, known);
  const fileSkus = load.rows.map(({ values }) => values.sku!);
  const fileBarcodes = load.rows.flatMap(({ values }) => values.barcode?.split(LIST_SEPARATOR) ?? []);
  const holders = await findBarcodeHolders(change, [...fileBarcodes, ...fileSkus]);
  const namedLikeBarcodes = await findEntities(change, items, 'sku', fileBarcodes.flatMap(spellings));
  const skus = new Set([...fileSkus, ...namedLikeBarcodes.map(({ sku }) => sku)]);
  // Written in batches, since every other change waits meanwhile.
  const fresh: Parameters<typeof createItems>[1] = [];
  const flush = (): Promise<void> => createItems(change, fresh.splice(0));
  // A SKU may have a row for each of its barcodes and packs.
  for (const group of groupsOf(load, 'sku', ['name', 'unit', 'tracks', 'whole_units', 'description'])) {
    const [first] = group;
    const { sku, name, unit, description, whole_units: isWhole } = first.values;
    const item = known.get(sku!);
    const added = newBarcodes(load, holders, group, item);
    const packs = packsOf(load, group, item);
    for (const barcode of [...added, ...packs.flatMap((pack) => pack.barcode || [])])
      holders.set(barcodeKey(barcode), holders.get(barcodeKey(barcode)) ?? sku!);
    const ambiguity = ambiguityOf(sku!, item ? undefined : holders, added, skus);
    if (ambiguity) {
      load.problems.add({ row: first.row, ...ambiguity });
      continue;
    }
    // A row with no unit does not say that the item is counted in pieces.
    const wholeUnits = isWhole ? isWhole === 'yes' : item ? undefined : countsPieces(unit ?? '');
    const barcodes = [...(item?.barcodes ?? []), ...added];
    const custom = customDataOf(first);
    // Only an item's own operations check its packs and its data.
    const isPlain = packs.length === 0 && custom.data === undefined && !custom.dataType;
    if (fresh.length === NEW_ITEMS_AT_ONCE || !isPlain) await flush();
    const given = { sku, name, unit, description, barcodes, packs, wholeUnits, ...trackingOf(load, first), ...custom };
    await writeRecord(load, first, item, {
      read: () => parseInput(createItemInput, given),
      create: async (input) => (isPlain ? fresh.push(input) : await createItem(change, input)),
      update: (input) => updateItem(change, input),
    });
  }
  await flush();
}
