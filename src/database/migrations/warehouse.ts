import { type Migration, primaryKey, required } from './columns.js';
import { createEntityTable } from './entities.js';

const INDEXES: [table: string, ...columns: string[]][] = [
  ['items', 'tenantId', 'sku'],
  ['itemBarcodes', 'itemId'],
  ['locations', 'tenantId', 'code'],
  ['locations', 'parentId'],
  ['locations', 'path'],
  ['locations', 'tenantId', 'walk'],
  ['orders', 'tenantId', 'status', 'id'],
  ['orders', 'customerId'],
  ['orderLines', 'itemId'],
  ['inboundDeliveries', 'supplierId'],
  ['inboundLines', 'itemId'],
  ['replenishmentRules', 'itemId'],
  ['replenishmentOrders', 'itemId', 'status'],
  ['stockCounts', 'locationId'],
  ['attachments', 'entityId'],
];

export async function createIndexes({ db }: Parameters<Migration>[0], indexes: typeof INDEXES): Promise<void> {
  for (const [table, ...columns] of indexes) {
    await db.schema
      .createIndex([table, 'by', ...columns].join('_'))
      .on(table)
      .columns(columns)
      .execute();
  }
}

const createMasterData: Migration = async (tools) => {
  const { db, text } = tools;
  await createEntityTable(tools, 'items', ['sku'], (table) =>
    table
      .addColumn('sku', text, required)
      .addColumn('name', text, required)
      .addColumn('description', text)
      .addColumn('unit', text, required)
      .addColumn('barcodes', text, required)
      .addColumn('packs', text, required)
      .addColumn('tracksLots', 'integer', required)
      .addColumn('tracksExpiry', 'integer', required)
      .addColumn('tracksSerials', 'integer', required),
  );
  await db.schema
    .createTable('itemBarcodes')
    .addColumn('tenantId', text, required)
    .addColumn('key', text, required)
    .addColumn('itemId', text, (column) => column.notNull().references('items.id'))
    .addColumn('pack', text)
    .addPrimaryKeyConstraint('itemBarcodesKey', ['tenantId', 'key'])
    .execute();
  await createEntityTable(tools, 'locations', ['code'], (table) =>
    table
      .addColumn('code', text, required)
      .addColumn('name', text)
      .addColumn('kind', text, required)
      .addColumn('parentId', text, (column) => column.references('locations.id'))
      .addColumn('walkOrder', 'integer')
      .addColumn('pickable', 'integer', required)
      .addColumn('path', text, required)
      .addColumn('walk', text, required)
      .addColumn('allocatable', 'integer', required),
  );
  for (const name of ['customers', 'suppliers']) {
    await createEntityTable(tools, name, ['code'], (table) =>
      table
        .addColumn('code', text, required)
        .addColumn('name', text, required)
        .addColumn('email', text)
        .addColumn('phone', text)
        .addColumn('address', text),
    );
  }
  await createEntityTable(tools, 'attachments', [], (table) =>
    table
      .addColumn('entity', text, required)
      .addColumn('entityId', text, required)
      .addColumn('name', text, required)
      .addColumn('mediaType', text, required)
      .addColumn('sizeBytes', 'integer', required)
      .addColumn('sha256', text, required),
  );
  await db.schema
    .createTable('attachmentContents')
    .addColumn('attachmentId', text, (column) => primaryKey(column).references('attachments.id'))
    .addColumn('content', tools.dialect === 'postgres' ? 'bytea' : 'blob', required)
    .execute();
};

const createDocuments: Migration = async (tools) => {
  const { db, text } = tools;
  await createEntityTable(tools, 'orders', ['reference'], (table) =>
    table
      .addColumn('reference', text, required)
      .addColumn('status', text, required)
      .addColumn('priority', 'integer', required)
      .addColumn('customerId', text, (column) => column.references('customers.id'))
      .addColumn('dueAt', text)
      .addColumn('allocatedAt', text)
      .addColumn('shippedAt', text),
  );
  await db.schema
    .createTable('orderLines')
    .addColumn('orderId', text, (column) => column.notNull().references('orders.id'))
    .addColumn('number', 'integer', required)
    .addColumn('itemId', text, (column) => column.notNull().references('items.id'))
    .addColumn('quantity', 'bigint', required)
    .addPrimaryKeyConstraint('orderLinesKey', ['orderId', 'number'])
    .execute();
  await createEntityTable(tools, 'inboundDeliveries', ['reference'], (table) =>
    table
      .addColumn('reference', text, required)
      .addColumn('status', text, required)
      .addColumn('supplierId', text, (column) => column.references('suppliers.id'))
      .addColumn('locationId', text, (column) => column.references('locations.id'))
      .addColumn('expectedOn', text),
  );
  await db.schema
    .createTable('inboundLines')
    .addColumn('deliveryId', text, (column) => column.notNull().references('inboundDeliveries.id'))
    .addColumn('number', 'integer', required)
    .addColumn('itemId', text, (column) => column.notNull().references('items.id'))
    .addColumn('quantity', 'bigint', required)
    .addColumn('received', 'bigint', required)
    .addColumn('lot', text)
    .addColumn('expiresOn', text)
    .addPrimaryKeyConstraint('inboundLinesKey', ['deliveryId', 'number'])
    .execute();
  await createEntityTable(tools, 'replenishmentRules', ['locationId', 'itemId'], (table) =>
    table
      .addColumn('itemId', text, (column) => column.notNull().references('items.id'))
      .addColumn('locationId', text, (column) => column.notNull().references('locations.id'))
      .addColumn('minimum', 'bigint', required)
      .addColumn('maximum', 'bigint', required),
  );
  await createEntityTable(tools, 'replenishmentOrders', [], (table) =>
    table
      .addColumn('itemId', text, (column) => column.notNull().references('items.id'))
      .addColumn('locationId', text, (column) => column.notNull().references('locations.id'))
      .addColumn('quantity', 'bigint', required)
      .addColumn('priority', 'integer', required)
      .addColumn('status', text, required),
  );
  await createEntityTable(tools, 'stockCounts', [], (table) =>
    table
      .addColumn('locationId', text, (column) => column.notNull().references('locations.id'))
      .addColumn('itemId', text, (column) => column.references('items.id'))
      .addColumn('priority', 'integer', required)
      .addColumn('status', text, required)
      .addColumn('ledgerMark', 'bigint')
      .addColumn('lines', text, required),
  );
};

export const createWarehouse: Migration = async (tools) => {
  await createMasterData(tools);
  await createDocuments(tools);
  await createIndexes(tools, INDEXES);
};
