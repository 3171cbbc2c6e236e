import { findEntities, type TenantScope } from '../../database/index.js';
import { findItemByBarcode, type Item, items, type Pack } from '../items/items.js';
import type { Location } from '../locations/locations.js';
import { findLocation } from '../locations/sscc.js';
import { formatQuantity, multiply, ONE, toMicros } from '../shared/quantity.js';
import { convertMeasure, isMeasure } from '../shared/units.js';
import { BarcodeError } from '../barcodes/barcode-error.js';
import { describeLayoutMismatch, undoKeyboardLayouts } from '../barcodes/keyboard-layouts.js';
import { type Barcode, readBarcode, stripScan } from '../barcodes/read-barcode.js';
import { ssccProblem } from '../barcodes/sscc.js';

/** What a scan means in one tenant's warehouse. */
export interface Scan extends Omit<Barcode, 'count' | 'measures' | 'doubt'> {
  problem?: string;
  item?: Item;
  location?: Location;
  /** How much of the item the label stands for, in the item's own unit, if it says. */
  quantity?: string;
}

function quantityOf(
  item: Item,
  pack: Pack | null,
  { count, measures = [] }: Partial<Barcode> = {},
): string | undefined {
  const [measured] = measures.flatMap(({ amount, unit }) => convertMeasure(amount, unit, item.unit) ?? []);
  if (measured) return measured;
  // A count of pieces does not say how much they weigh.
  if (!pack && (!count || isMeasure(item.unit))) return undefined;
  return formatQuantity(multiply(toMicros(count ?? '1'), pack ? toMicros(pack.quantity) : ONE));
}

async function findPiece(scope: TenantScope, serial: string): Promise<Partial<Scan>> {
  const pieces = await scope.db
    .selectFrom('balances')
    .leftJoin('lots', 'lots.id', 'lotId')
    .select(['balances.itemId', 'lots.code as lot', 'lots.expiresOn'])
    .where('serial', '=', serial)
    .where('balances.tenantId', '=', scope.caller.tenantId)
    .limit(2)
    .execute();
  const [piece, another] = pieces;
  if (!piece || another) return {};
  const [item] = await findEntities(scope, items, 'id', [piece.itemId]);
  return { item, serial, lot: piece.lot ?? undefined, expiresOn: piece.expiresOn ?? undefined };
}

/** What has exactly this text as its code, SKU, barcode or serial number. */
async function findByText(scope: TenantScope, text: string): Promise<Scan | undefined> {
  const location = await findLocation(scope, text);
  const [item] = await findEntities(scope, items, 'sku', [text]);
  if (item) return { text, item, location };
  const holder = await findItemByBarcode(scope, text);
  const found = holder
    ? { item: holder.item, quantity: quantityOf(holder.item, holder.pack) }
    : await findPiece(scope, text);
  return (found.item ?? location) && { text, ...found, location };
}

/** A serial number may have swallowed a field if its item needs one that the code lacks, and it is not in stock. */
async function doubtAbout(scope: TenantScope, barcode: Barcode, item: Item | undefined): Promise<string | undefined> {
  const lacksField = (item?.tracksExpiry && !barcode.expiresOn) || (item?.tracksLots && !barcode.lot);
  if (!barcode.doubt || !lacksField) return undefined;
  return (await findPiece(scope, barcode.serial!)).item?.id === item.id ? undefined : barcode.doubt;
}

async function findByFields(scope: TenantScope, barcode: Barcode, expectedLot: string | undefined): Promise<Scan> {
  const { gtin, sscc, lot } = barcode;
  const retypedLot = undoKeyboardLayouts(lot ?? '').find(({ text }) => text === expectedLot);
  const holder = gtin ? await findItemByBarcode(scope, gtin) : undefined;
  const location = sscc ? await findLocation(scope, sscc) : undefined;
  return {
    ...barcode,
    item: holder?.item,
    location,
    quantity: holder && quantityOf(holder.item, holder.pack, barcode),
    problem: retypedLot ? describeLayoutMismatch(retypedLot) : await doubtAbout(scope, barcode, holder?.item),
  };
}

/** Finds the item or location that a scan names. A code that cannot be trusted has a `problem`. */
export async function identifyScan(scope: TenantScope, code: string, expectedLot?: string): Promise<Scan> {
  const text = stripScan(code).normalize();
  // The warehouse's own codes come first, since a SKU may look like a GTIN with a wrong check digit.
  const exact = await findByText(scope, text);
  // People type an SSCC without its identifier. No GS1 code that begins with a GTIN has just 18 digits.
  if (!exact?.item && !ssccProblem(text)) return { ...exact, text, sscc: text };
  let barcode: Barcode;
  try {
    barcode = readBarcode(code, { expectedLot });
  } catch (error) {
    if (!(error instanceof BarcodeError)) throw error;
    return exact ?? { text, problem: error.message };
  }
  if (exact) return { ...exact, gtin: barcode.gtin, sscc: barcode.sscc };
  if (barcode.gtin ?? barcode.sscc) return await findByFields(scope, barcode, expectedLot);
  for (const retyped of undoKeyboardLayouts(code.trim())) {
    const meant = { ...retyped, text: stripScan(retyped.text) };
    if (await findByText(scope, meant.text)) return { text, problem: describeLayoutMismatch(meant) };
  }
  return barcode;
}
