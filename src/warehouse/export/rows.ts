import { sql } from 'kysely';
import type { TenantScope } from '../../database/index.js';
import { DEFAULT_PRIORITY } from '../shared/common.js';
import { writePacks } from '../import/packs.js';
import { LIST_SEPARATOR, tidyText } from '../import/table/cells.js';
import { type TableName, TRACKING_FIELDS } from '../import/tables.js';
import { countsPieces } from '../items/piece-units.js';
import { STAGING_CODE } from '../locations/locations.js';
import { formatQuantity, ONE } from '../shared/quantity.js';
import { balancesOf } from '../stock/balances.js';
import type { ExportRow } from './write-csv.js';

/** Also about as many as a sheet can hold. */
export const MAX_EXPORT_ROWS = 1_000_000;
const LIMIT = MAX_EXPORT_ROWS + 1;

/** An import tidies text, so JSON that has anything to tidy in it is written with escapes. */
function jsonCell(json: string | null): string | null {
  if (json === null || tidyText(json) === json) return json;
  return json.replaceAll(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function customData({ data, dataType }: { data: string | null; dataType: string | null }): ExportRow {
  return { custom_data: jsonCell(data), custom_data_type: dataType };
}

async function dataTypeRows({ db, caller }: TenantScope): Promise<ExportRow[]> {
  const rows = await db
    .selectFrom('dataTypes')
    .select(['name', 'entity', 'schema', 'description', 'uniquePaths', 'isDefault'])
    .where('tenantId', '=', caller.tenantId)
    .where('deletedAt', 'is', null)
    .orderBy('name')
    .limit(LIMIT)
    .execute();
  return rows.map(({ schema, uniquePaths, isDefault, ...texts }) => ({
    ...texts,
    schema: jsonCell(schema),
    unique: jsonCell(uniquePaths),
    is_default: isDefault ? 'yes' : 'no',
  }));
}

/** The oldest first, since that is the one to which everything without a site belongs. */
async function siteRows({ db, caller }: TenantScope): Promise<ExportRow[]> {
  const rows = await db
    .selectFrom('sites')
    .select(['id', 'code', 'name', 'crossAisles', 'data', 'dataType'])
    .where('tenantId', '=', caller.tenantId)
    .where('deletedAt', 'is', null)
    .orderBy('id')
    .limit(LIMIT)
    .execute();
  return rows.map(({ crossAisles, ...row }) => ({
    ...row,
    cross_aisles: (JSON.parse(crossAisles) as number[]).join(LIST_SEPARATOR),
    ...customData(row),
  }));
}

/** The codes of the sites by their ids. The first site needs no mention. */
async function furtherSites(scope: TenantScope): Promise<Map<string, string>> {
  return new Map((await siteRows(scope)).slice(1).map(({ id, code }) => [id!, code!]));
}

async function itemRows({ db, caller }: TenantScope): Promise<ExportRow[]> {
  const rows = await db
    .selectFrom('items')
    .select('wholeUnits')
    .select(
      sql<number>`(select count(*) from balances where item_id = items.id and on_hand % ${sql.lit(ONE)} <> 0)`.as(
        'fractions',
      ),
    )
    .select([
      'sku',
      'name',
      'unit',
      'barcodes',
      'description',
      'packs',
      'data',
      'dataType',
      ...Object.values(TRACKING_FIELDS),
    ])
    .where('tenantId', '=', caller.tenantId)
    .where('deletedAt', 'is', null)
    .orderBy('sku')
    .limit(LIMIT)
    .execute();
  return rows.map((row) => ({
    sku: row.sku,
    name: row.name,
    unit: row.unit,
    barcode: (JSON.parse(row.barcodes) as string[]).join(LIST_SEPARATOR),
    tracks: Object.entries(TRACKING_FIELDS)
      .flatMap(([word, field]) => (row[field] ? word : []))
      .join(LIST_SEPARATOR),
    // An import limits pieces to whole units, and would then refuse the fractions of the stock file.
    whole_units: countsPieces(row.unit) ? (row.fractions > 0 ? 'no' : null) : row.wholeUnits ? 'yes' : null,
    description: row.description,
    packs: writePacks(JSON.parse(row.packs)),
    ...customData(row),
  }));
}

async function locationRows({ db, caller }: TenantScope, sites: Map<string, string>): Promise<ExportRow[]> {
  const rows = await db
    .selectFrom('locations')
    .leftJoin('locations as above', 'above.id', 'locations.parentId')
    .select(['locations.code', 'above.code as parent', 'locations.kind', 'locations.walkOrder'])
    .select(['locations.name', 'locations.siteId', 'locations.role', 'locations.x', 'locations.y'])
    .select(['locations.capacity', 'locations.sscc', 'locations.data', 'locations.dataType'])
    .where('locations.tenantId', '=', caller.tenantId)
    .where('locations.deletedAt', 'is', null)
    .orderBy('locations.path')
    .limit(LIMIT)
    .execute();
  return rows.map(({ code, parent, kind, walkOrder, name, siteId, role, x, y, ...row }) => ({
    code,
    parent,
    location_kind: kind === 'BIN' || code === STAGING_CODE ? null : kind,
    walk_order: walkOrder?.toString(),
    name,
    site_code: sites.get(siteId),
    location_role: role === 'PICK_FACE' ? null : role,
    container_capacity: row.capacity?.toString(),
    sscc: row.sscc,
    x: x?.toString(),
    y: y?.toString(),
    ...customData(row),
  }));
}

async function partyRows({ db, caller }: TenantScope, table: 'customers' | 'suppliers'): Promise<ExportRow[]> {
  const rows = await db
    .selectFrom(table)
    .select(['code', 'name', 'email', 'phone', 'address', 'data', 'dataType'])
    .where('tenantId', '=', caller.tenantId)
    .where('deletedAt', 'is', null)
    .orderBy('code')
    .limit(LIMIT)
    .execute();
  return rows.map((row) => ({ ...row, ...customData(row) }));
}

async function stockRows(scope: TenantScope): Promise<ExportRow[]> {
  const rows = await balancesOf(scope)
    .innerJoin('items', 'items.id', 'balances.itemId')
    .clearSelect()
    .select(['items.sku', 'locations.code as location', 'onHand', 'lots.code as lot', 'lots.expiresOn'])
    .select(['balances.serial', 'balances.blockReason', 'lots.blockReason as lotBlockReason'])
    .where('items.tenantId', '=', scope.caller.tenantId)
    .orderBy('items.sku')
    .orderBy('locations.code')
    .orderBy('lots.code')
    .orderBy('lots.expiresOn')
    .orderBy('balances.serial')
    .orderBy('balances.blockReason')
    .limit(LIMIT)
    .execute();
  return rows.map(({ onHand, expiresOn, blockReason, lotBlockReason, ...codes }) => ({
    ...codes,
    quantity: formatQuantity(onHand),
    expires_on: expiresOn,
    block_reason: blockReason,
    lot_block_reason: lotBlockReason,
  }));
}

async function refillRuleRows({ db, caller }: TenantScope): Promise<ExportRow[]> {
  const rows = await db
    .selectFrom('replenishmentRules as rules')
    .innerJoin('items', 'items.id', 'rules.itemId')
    .innerJoin('locations', 'locations.id', 'rules.locationId')
    .select(['sku', 'locations.code as location', 'minimum', 'maximum', 'rules.data', 'rules.dataType'])
    .where('rules.tenantId', '=', caller.tenantId)
    .where('rules.deletedAt', 'is', null)
    .orderBy('sku')
    .orderBy('locations.code')
    .limit(LIMIT)
    .execute();
  return rows.map(({ sku, location, minimum, maximum, ...row }) => ({
    sku,
    location,
    minimum: formatQuantity(minimum),
    maximum: formatQuantity(maximum),
    ...customData(row),
  }));
}

/** Only what is still to come, since the rest is in the stock. */
async function deliveryRows({ db, caller }: TenantScope, sites: Map<string, string>): Promise<ExportRow[]> {
  const rows = await db
    .selectFrom('inboundDeliveries as deliveries')
    .innerJoin('inboundLines as lines', 'lines.deliveryId', 'deliveries.id')
    .innerJoin('items', 'items.id', 'lines.itemId')
    .leftJoin('suppliers', 'suppliers.id', 'deliveries.supplierId')
    .leftJoin('locations', 'locations.id', 'deliveries.locationId')
    .select(['reference', 'sku', 'lines.quantity', 'lines.received', 'lines.lot', 'lines.expiresOn'])
    .select(['suppliers.code as supplier', 'locations.code as location', 'deliveries.expectedOn'])
    .select(['deliveries.siteId', 'deliveries.data', 'deliveries.dataType'])
    .where('deliveries.tenantId', '=', caller.tenantId)
    .where('deliveries.deletedAt', 'is', null)
    .where('deliveries.status', 'in', ['EXPECTED', 'RECEIVING'])
    .whereRef('lines.received', '<', 'lines.quantity')
    .orderBy('deliveries.id')
    .orderBy('lines.number')
    .limit(LIMIT)
    .execute();
  return rows.map(({ quantity, received, expiresOn, expectedOn, ...row }) => ({
    ...row,
    quantity: formatQuantity(quantity - received),
    expires_on: expiresOn,
    expected_on: expectedOn,
    site_code: sites.get(row.siteId),
    ...customData(row),
  }));
}

/** Closed orders are left out, since importing them elsewhere would have them picked again. */
async function orderRows({ db, caller }: TenantScope, sites: Map<string, string>): Promise<ExportRow[]> {
  const rows = await db
    .selectFrom('orders')
    .innerJoin('orderLines', 'orderLines.orderId', 'orders.id')
    .innerJoin('items', 'items.id', 'orderLines.itemId')
    .leftJoin('customers', 'customers.id', 'orders.customerId')
    .select(['reference', 'sku', 'quantity', 'priority', 'customers.code as customer', 'dueAt'])
    .select(['held', 'shipComplete', 'orders.siteId', 'orders.data', 'orders.dataType'])
    .where('orders.tenantId', '=', caller.tenantId)
    .where('status', 'in', ['OPEN', 'PICKING'])
    .orderBy('orders.id')
    .orderBy('number')
    .limit(LIMIT)
    .execute();
  return rows.map(({ reference, sku, quantity, priority, customer, dueAt, ...row }) => ({
    reference,
    sku,
    quantity: formatQuantity(quantity),
    priority: priority === DEFAULT_PRIORITY ? null : String(priority),
    customer,
    due_at: dueAt,
    on_hold: row.held ? 'yes' : null,
    ship_complete: row.shipComplete ? 'yes' : null,
    site_code: sites.get(row.siteId),
    ...customData(row),
  }));
}

/** Each is one statement, so stock that moves meanwhile is neither missed nor listed twice. */
export const ROW_READERS: Record<TableName, (scope: TenantScope) => Promise<ExportRow[]>> = {
  'data-types': dataTypeRows,
  sites: siteRows,
  items: itemRows,
  locations: async (scope) => locationRows(scope, await furtherSites(scope)),
  customers: (scope) => partyRows(scope, 'customers'),
  suppliers: (scope) => partyRows(scope, 'suppliers'),
  stock: stockRows,
  'refill-rules': refillRuleRows,
  deliveries: async (scope) => deliveryRows(scope, await furtherSites(scope)),
  orders: async (scope) => orderRows(scope, await furtherSites(scope)),
};
