import { sql } from 'kysely';
import { z } from 'zod';
import {
  batches,
  type Change,
  codeInput,
  createEntity,
  createFields,
  defineEntity,
  type Entity,
  entityView,
  type EntityView,
  flagField,
  getEntitiesByKey,
  getEntity,
  listInput,
  newEntityColumns,
  type OwnColumns,
  recordEvents,
  type TenantScope,
  textField,
  textInput,
  unchangedIfNull,
  updateEntity,
  updateFields,
  WaybillError,
} from '../../database/index.js';
import { barcodeKey, barcodeProblem } from '../barcodes/index.js';
import { formatQuantity, type Micros, multiply, ONE, quantityInput, toMicros } from '../shared/quantity.js';
import { refuseIfUsed } from '../shared/uses.js';
import { claimBarcodes, refuseAmbiguousCodes, releaseBarcodes } from './item-codes.js';
import { refuseIfFractional } from './whole-units.js';

export interface Pack {
  unit: string;
  /** In the item's own unit. */
  quantity: string;
  barcode: string | null;
}

export interface Item extends EntityView {
  sku: string;
  name: string;
  description: string | null;
  unit: string;
  barcodes: string[];
  packs: Pack[];
  wholeUnits: boolean;
  tracksLots: boolean;
  tracksExpiry: boolean;
  tracksSerials: boolean;
}

export const items: Entity<Item, 'items'> = defineEntity({
  name: 'Item',
  label: 'item',
  table: 'items',
  naturalKey: 'sku',
  source: (db) => db.selectFrom('items').selectAll(),
  fields: {
    sku: textField,
    name: textField,
    unit: textField,
    tracksLots: flagField,
    tracksExpiry: flagField,
    tracksSerials: flagField,
  },
  conditions: {
    barcode: {
      description: 'Has this barcode, itself or on a pack. A GTIN matches however it is padded.',
      build: ({ caller }, barcode) => sql`listed.id in
        (select item_id from item_barcodes where tenant_id = ${caller.tenantId} and key = ${barcodeKey(barcode)})`,
    },
  },
  searched: ['sku', 'name', 'barcodes'],
  views: (rows): Item[] =>
    rows.map((row) => ({
      ...entityView(row),
      sku: row.sku,
      name: row.name,
      description: row.description,
      unit: row.unit,
      barcodes: JSON.parse(row.barcodes),
      packs: JSON.parse(row.packs),
      wholeUnits: row.wholeUnits === 1,
      tracksLots: row.tracksLots === 1,
      tracksExpiry: row.tracksExpiry === 1,
      tracksSerials: row.tracksSerials === 1,
    })),
  async beforeDelete(change, item) {
    await refuseIfUsed(change, items, item.id, `The item "${item.sku}" cannot be deleted`);
    await releaseBarcodes(change, item.id);
  },
  async beforeRestore(change, item) {
    await claimBarcodes(change, item);
    await refuseAmbiguousCodes(change, [item]);
  },
});

const barcodeInput = codeInput.superRefine((barcode, context) => {
  const problem = barcodeProblem(barcode);
  if (problem) context.addIssue(problem);
});
const packInput = z
  .object({
    unit: codeInput,
    quantity: quantityInput.describe("In the item's own unit."),
    barcode: barcodeInput.nullish(),
  })
  .meta({ title: 'PackInput' })
  .transform(({ unit, quantity, barcode }): Pack => ({
    unit,
    quantity: formatQuantity(quantity),
    barcode: barcode ?? null,
  }));

const name = textInput(500);
const optionalFields = {
  description: textInput(5000).nullish(),
  unit: unchangedIfNull(codeInput).describe('What quantities count. Default: `each`.'),
  barcodes: unchangedIfNull(listInput(barcodeInput, 50)),
  packs: unchangedIfNull(listInput(packInput, 20)),
  wholeUnits: unchangedIfNull(z.boolean()).describe('Refuses a fraction of its unit. Default: false.'),
  tracksLots: unchangedIfNull(z.boolean()).describe('Stock must have a lot.'),
  tracksExpiry: unchangedIfNull(z.boolean()).describe('Stock must have an expiry date.'),
  tracksSerials: unchangedIfNull(z.boolean()).describe('Each piece has a serial number.'),
};

export const createItemInput = z
  .object({ sku: codeInput, name, ...optionalFields, ...createFields })
  .meta({ title: 'CreateItemInput' });
export const updateItemInput = z
  .object({ ...updateFields, sku: unchangedIfNull(codeInput), name: unchangedIfNull(name), ...optionalFields })
  .meta({ title: 'UpdateItemInput' });

type Details = Omit<Item, keyof EntityView>;

const DEFAULTS = {
  description: null,
  unit: 'each',
  barcodes: [],
  packs: [],
  wholeUnits: false,
  tracksLots: false,
  tracksExpiry: false,
  tracksSerials: false,
};

function detailsOf(base: Details, input: Partial<Details>): Details {
  const given = Object.entries(input).filter(([, value]) => value !== undefined);
  const details: Details = { ...base, ...Object.fromEntries(given) };
  const units = [details.unit, ...details.packs.map((pack) => pack.unit)];
  if (new Set(units).size < units.length) {
    throw new WaybillError('BAD_USER_INPUT', 'Each pack needs a unit that neither the item nor another pack has.');
  }
  const broken = details.packs.find((pack) => details.wholeUnits && toMicros(pack.quantity) % ONE !== 0);
  if (broken) {
    throw new WaybillError(
      'BAD_USER_INPUT',
      `The item comes in whole units, so a ${broken.unit} cannot hold ${broken.quantity}.`,
    );
  }
  const keys = details.barcodes.map(barcodeKey);
  return { ...details, barcodes: details.barcodes.filter((_barcode, index) => keys.indexOf(keys[index]!) === index) };
}

function columnsOf(details: Details): OwnColumns<'items'> {
  const { sku, name, description, unit } = details;
  return {
    sku,
    name,
    description,
    unit,
    barcodes: JSON.stringify(details.barcodes),
    packs: JSON.stringify(details.packs),
    wholeUnits: Number(details.wholeUnits),
    tracksLots: Number(details.tracksLots),
    tracksExpiry: Number(details.tracksExpiry),
    tracksSerials: Number(details.tracksSerials),
  };
}

/** `pack` is set when the barcode is a pack's. */
export async function findItemByBarcode(
  scope: TenantScope,
  barcode: string,
): Promise<{ item: Item; pack: Pack | null } | undefined> {
  const row = await scope.db
    .selectFrom('itemBarcodes')
    .select(['itemId', 'pack'])
    .where('tenantId', '=', scope.caller.tenantId)
    .where('key', '=', barcodeKey(barcode))
    .executeTakeFirst();
  if (!row) return undefined;
  const item = await getEntity(scope, items, row.itemId, { includeDeleted: true });
  return { item, pack: item.packs.find((pack) => pack.unit === row.pack) ?? null };
}

export async function createItem(change: Change, input: z.output<typeof createItemInput>): Promise<Item> {
  const details = detailsOf({ ...DEFAULTS, sku: input.sku, name: input.name }, input);
  async function addParts(id: string): Promise<void> {
    await claimBarcodes(change, { ...details, id });
    await refuseAmbiguousCodes(change, [{ ...details, id }]);
  }
  return await createEntity(change, items, columnsOf(details), { input, addParts });
}

/** As `createItem` for each, in a few statements. The caller has checked that their SKUs are free. */
export async function createItems(
  change: Change,
  inputs: Omit<z.output<typeof createItemInput>, keyof typeof createFields>[],
): Promise<void> {
  for (const batch of batches(inputs)) {
    const rows = batch.map((input) => ({
      ...newEntityColumns(change),
      ...columnsOf(detailsOf({ ...DEFAULTS, sku: input.sku, name: input.name }, input)),
    }));
    await change.db.insertInto('items').values(rows).execute();
    const made = await items.views(rows as never[], change);
    await claimBarcodes(change, ...made);
    await refuseAmbiguousCodes(change, made);
    await recordEvents(
      change,
      made.map((after) => ({ type: 'ItemCreate', entityId: after.id, after })),
    );
  }
}

export async function updateItem(change: Change, input: z.output<typeof updateItemInput>): Promise<Item> {
  const item = await getEntity(change, items, input.id);
  const details = detailsOf(item, input);
  for (const key of ['unit', 'tracksSerials'] as const) {
    if (details[key] === item[key]) continue;
    await refuseIfUsed(change, items, item.id, `The item "${item.sku}" cannot change its ${key}`);
  }
  if (details.wholeUnits && !item.wholeUnits) await refuseIfFractional(change, item);
  await releaseBarcodes(change, item.id);
  await claimBarcodes(change, { ...details, id: item.id });
  const after = await updateEntity(change, items, item, columnsOf(details), { input });
  await refuseAmbiguousCodes(change, [after], item);
  return after;
}

/** A quantity of the item or of one of its packs, in the item's own unit. */
export function inItemUnit(item: Item, { quantity, unit }: { quantity: Micros; unit?: string | null }): Micros {
  const pack = item.packs.find((candidate) => candidate.unit === unit);
  if (unit && unit !== item.unit && !pack) {
    const units = [item.unit, ...item.packs.map((known) => known.unit)].join(', ');
    throw new WaybillError('BAD_USER_INPUT', `The item "${item.sku}" has no unit "${unit}". It has: ${units}.`);
  }
  const converted = pack ? multiply(quantity, toMicros(pack.quantity)) : quantity;
  if (item.tracksSerials && converted % ONE !== 0) {
    throw new WaybillError('BAD_USER_INPUT', `The item "${item.sku}" has serial numbers, so it comes in whole pieces.`);
  }
  if (item.wholeUnits && converted % ONE !== 0) {
    throw new WaybillError(
      'BAD_USER_INPUT',
      `The item "${item.sku}" comes in whole units, and ${formatQuantity(Math.abs(converted))} is not a whole number.`,
    );
  }
  return converted;
}

export const unitInput = codeInput
  .nullish()
  .describe("The unit of `quantity`: the item's own, by default, or a pack's.");

/** The items that a document's lines name, by SKU. NOT_FOUND if one is missing. */
export function itemsOfLines(scope: TenantScope, lines: readonly { sku: string }[]): Promise<Map<string, Item>> {
  return getEntitiesByKey(
    scope,
    items,
    lines.map((line) => line.sku),
  );
}
