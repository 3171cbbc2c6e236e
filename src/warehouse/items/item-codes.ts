// A scanned code names one item, whether it is a SKU or a barcode.
import { batches, type Change, type TenantScope, WaybillError } from '../../database/index.js';
import { barcodeKey } from '../barcodes/index.js';
import type { Item } from './items.js';

const GTIN_LENGTHS = [8, 12, 13, 14];

type Codes = Pick<Item, 'id' | 'sku' | 'barcodes' | 'packs'>;

export async function releaseBarcodes({ db }: Change, itemId: string): Promise<void> {
  await db.deleteFrom('itemBarcodes').where('itemId', '=', itemId).execute();
}

function barcodesOf(item: Pick<Item, 'barcodes' | 'packs'>): { barcode: string; pack: string | null }[] {
  const ofPacks = item.packs.flatMap(({ barcode, unit }) => (barcode === null ? [] : { barcode, pack: unit }));
  return [...item.barcodes.map((barcode) => ({ barcode, pack: null })), ...ofPacks];
}

/** The SKUs of the items that have any of these barcodes, by `barcodeKey`. */
export async function findBarcodeHolders(
  { db, caller }: TenantScope,
  barcodes: string[],
): Promise<Map<string, string>> {
  const holders = new Map<string, string>();
  for (const keys of batches(barcodes.map(barcodeKey))) {
    const rows = await db
      .selectFrom('itemBarcodes')
      .innerJoin('items', 'items.id', 'itemId')
      .select(['key', 'sku'])
      .where('itemBarcodes.tenantId', '=', caller.tenantId)
      .where('key', 'in', keys)
      .execute();
    for (const { key, sku } of rows) holders.set(key, sku);
  }
  return holders;
}

export async function claimBarcodes(change: Change, ...claimants: Codes[]): Promise<void> {
  const claims = claimants.flatMap((item) => barcodesOf(item).map((claim) => ({ ...claim, item })));
  const holders = await findBarcodeHolders(
    change,
    claims.map(({ barcode }) => barcode),
  );
  const rows = claims.map(({ barcode, pack, item }) => {
    const key = barcodeKey(barcode);
    const holder = holders.get(key);
    if (holder) throw new WaybillError('CONFLICT', `The item "${holder}" has the barcode ${barcode} already.`);
    holders.set(key, item.sku);
    return { tenantId: change.caller.tenantId, key, itemId: item.id, pack };
  });
  for (const batch of batches(rows)) await change.db.insertInto('itemBarcodes').values(batch).execute();
}

/** The texts that a scanner could give for a barcode. */
export function spellings(barcode: string): string[] {
  const key = barcodeKey(barcode);
  return [barcode, ...GTIN_LENGTHS.map((length) => key.slice(-length)).filter((text) => barcodeKey(text) === key)];
}

/**
 * Refuses a SKU that is another item's barcode, and the reverse. It runs once the items and their barcodes are stored.
 * The codes that an item had `before` pass, so that data from before this rule can still be edited.
 */
export async function refuseAmbiguousCodes(change: Change, stored: Codes[], before?: Codes): Promise<void> {
  const skus = stored.map(({ sku }) => sku).filter((sku) => sku !== before?.sku);
  const holders = await findBarcodeHolders(change, skus);
  for (const sku of skus) {
    const holder = holders.get(barcodeKey(sku)) ?? sku;
    if (holder !== sku) throw new WaybillError('CONFLICT', `The SKU "${sku}" is a barcode of the item "${holder}".`);
  }

  const known = new Set(before && barcodesOf(before).map(({ barcode }) => barcode));
  const owners = new Map<string, string>();
  for (const item of stored) {
    const added = barcodesOf(item).filter(({ barcode }) => !known.has(barcode));
    for (const text of added.flatMap(({ barcode }) => spellings(barcode))) owners.set(text, item.sku);
  }
  for (const texts of batches([...owners.keys()])) {
    const named = await change.db
      .selectFrom('items')
      .select('sku')
      .where('tenantId', '=', change.caller.tenantId)
      .where('sku', 'in', texts)
      .where('deletedAt', 'is', null)
      .execute();
    const other = named.find(({ sku }) => owners.get(sku) !== sku);
    if (other) throw new WaybillError('CONFLICT', `The barcode ${other.sku} is the SKU of another item.`);
  }
}
