import { sql } from 'kysely';
import type { TenantScope } from '../../database/index.js';
import { DEFAULT_PRIORITY } from '../shared/common.js';
import { LIST_SEPARATOR } from '../import/table/cells.js';
import { type TableName, TRACKING_FIELDS } from '../import/tables.js';
import { countsPieces } from '../items/piece-units.js';
import { STAGING_CODE } from '../locations/locations.js';
import { formatQuantity, ONE } from '../shared/quantity.js';
import { firstSiteId } from '../sites/sites.js';
import { balancesOf } from '../stock/balances.js';
import type { ExportRow } from './write-csv.js';

/** Also about as many as a sheet can hold. */
export const MAX_EXPORT_ROWS = 1_000_000;
const LIMIT = MAX_EXPORT_ROWS + 1;

async function itemRows({ db, caller }: TenantScope): Promise<ExportRow[]> {
  const rows = await db
    .selectFrom('items')
    .select(['sku', 'name', 'unit', 'barcodes', 'wholeUnits', ...Object.values(TRACKING_FIELDS)])
    .select(
      sql<number>`(select count(*) from balances where item_id = items.id and on_hand % ${sql.lit(ONE)} <> 0)`.as(
        'fractions',
      ),
    )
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
  }));
}

async function locationRows(scope: TenantScope): Promise<ExportRow[]> {
  const { db, caller } = scope;
  const first = await firstSiteId(scope);
  const rows = await db
    .selectFrom('locations')
    .leftJoin('locations as above', 'above.id', 'locations.parentId')
    .innerJoin('sites', 'sites.id', 'locations.siteId')
    .select(['locations.code', 'above.code as parent', 'locations.kind', 'locations.walkOrder'])
    .select(['locations.siteId', 'sites.code as site', 'locations.role', 'locations.capacity', 'locations.sscc'])
    .where('locations.tenantId', '=', caller.tenantId)
    .where('locations.deletedAt', 'is', null)
    .orderBy('locations.path')
    .limit(LIMIT)
    .execute();
  return rows.map(({ code, parent, kind, walkOrder, siteId, site, role, capacity, sscc }) => ({
    code,
    parent,
    location_kind: kind === 'BIN' || code === STAGING_CODE ? null : kind,
    walk_order: walkOrder?.toString(),
    site_code: siteId === first ? null : site,
    location_role: role === 'PICK_FACE' ? null : role,
    container_capacity: capacity?.toString(),
    sscc,
  }));
}

async function stockRows(scope: TenantScope): Promise<ExportRow[]> {
  const rows = await balancesOf(scope)
    .innerJoin('items', 'items.id', 'balances.itemId')
    .clearSelect()
    .select(['items.sku', 'locations.code as location', 'onHand', 'lots.code as lot', 'lots.expiresOn'])
    .select(['balances.serial', 'balances.blockReason'])
    .where('items.tenantId', '=', scope.caller.tenantId)
    .orderBy('items.sku')
    .orderBy('locations.code')
    .orderBy('lots.code')
    .orderBy('balances.serial')
    .limit(LIMIT)
    .execute();
  return rows.map(({ onHand, expiresOn, blockReason, ...codes }) => ({
    ...codes,
    quantity: formatQuantity(onHand),
    expires_on: expiresOn,
    block_reason: blockReason,
  }));
}

/** Closed orders are left out, since importing them elsewhere would have them picked again. */
async function orderRows(scope: TenantScope): Promise<ExportRow[]> {
  const { db, caller } = scope;
  const first = await firstSiteId(scope);
  const rows = await db
    .selectFrom('orders')
    .innerJoin('orderLines', 'orderLines.orderId', 'orders.id')
    .innerJoin('items', 'items.id', 'orderLines.itemId')
    .innerJoin('sites', 'sites.id', 'orders.siteId')
    .select(['reference', 'sku', 'quantity', 'priority', 'siteId', 'sites.code as site'])
    .where('orders.tenantId', '=', caller.tenantId)
    .where('status', 'in', ['OPEN', 'PICKING'])
    .orderBy('orders.id')
    .orderBy('number')
    .limit(LIMIT)
    .execute();
  return rows.map(({ reference, sku, quantity, priority, siteId, site }) => ({
    reference,
    sku,
    quantity: formatQuantity(quantity),
    priority: priority === DEFAULT_PRIORITY ? null : String(priority),
    site_code: siteId === first ? null : site,
  }));
}

/** Each is one statement, so stock that moves meanwhile is neither missed nor listed twice. */
export const ROW_READERS: Record<TableName, (scope: TenantScope) => Promise<ExportRow[]>> = {
  items: itemRows,
  locations: locationRows,
  stock: stockRows,
  orders: orderRows,
};
