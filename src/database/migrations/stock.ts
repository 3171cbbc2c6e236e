import { type CreateTableBuilder, sql } from 'kysely';
import { type Migration, primaryKey, required } from './columns.js';
import { createIndexes } from './warehouse.js';

const makeLedgerAppendOnly: Migration = async ({ db, dialect }) => {
  const message = sql.lit('The stock ledger is append-only.');
  if (dialect === 'postgres') {
    await sql`create function refuse_ledger_change() returns trigger language plpgsql
      as $$ begin raise exception ${message}; end $$`.execute(db);
    await sql`create trigger ledger_is_append_only before update or delete or truncate on ledger
      execute function refuse_ledger_change()`.execute(db);
    return;
  }
  for (const change of ['update', 'delete']) {
    await sql`create trigger ${sql.id(`ledger_refuses_${change}`)} before ${sql.raw(change)} on ledger
      begin select raise(abort, ${message}); end`.execute(db);
  }
};

export const createStock: Migration = async (tools) => {
  const { db, text, serialKey } = tools;
  const stockTable = (name: string): CreateTableBuilder<string, string> =>
    db.schema
      .createTable(name)
      .addColumn('tenantId', text, required)
      .addColumn('itemId', text, (column) => column.notNull().references('items.id'));
  const positionTable = (name: string): CreateTableBuilder<string, string> =>
    stockTable(name)
      .addColumn('locationId', text, (column) => column.notNull().references('locations.id'))
      .addColumn('lotId', text, (column) => column.references('lots.id'))
      .addColumn('serial', text)
      .addColumn('blockReason', text);

  await stockTable('lots')
    .addColumn('id', text, primaryKey)
    .addColumn('code', text)
    .addColumn('expiresOn', text)
    .addColumn('blockReason', text)
    .addColumn('createdAt', text, required)
    .addUniqueConstraint('lotsKey', ['itemId', 'code'])
    .execute();
  await positionTable('ledger')
    .addColumn('sequence', serialKey)
    .addColumn('kind', text, required)
    .addColumn('quantity', 'bigint', required)
    .addColumn('reserved', 'bigint', required)
    .addColumn('movementId', text)
    .addColumn('documentId', text)
    .addColumn('reason', text)
    .addColumn('time', text, required)
    .addColumn('actor', text, required)
    .addColumn('onBehalfOf', text)
    .execute();
  await positionTable('balances')
    .addColumn('id', text, primaryKey)
    .addColumn('onHand', 'bigint', required)
    .addColumn('reserved', 'bigint', required)
    .addColumn('receivedOn', text, required)
    .addCheckConstraint('balancesAreCovered', sql`on_hand > 0 and reserved >= 0 and reserved <= on_hand`)
    .execute();
  await stockTable('movements')
    .addColumn('id', text, primaryKey)
    .addColumn('kind', text, required)
    .addColumn('status', text, required)
    .addColumn('lotId', text, (column) => column.references('lots.id'))
    .addColumn('serial', text)
    .addColumn('fromId', text, (column) => column.notNull().references('locations.id'))
    .addColumn('toId', text, (column) => column.references('locations.id'))
    .addColumn('quantity', 'bigint', required)
    .addColumn('moved', 'bigint', required)
    .addColumn('documentId', text)
    .addColumn('line', 'integer')
    .addColumn('reason', text)
    .addColumn('createdAt', text, required)
    .addColumn('createdBy', text, required)
    .addColumn('closedAt', text)
    .addColumn('closedBy', text)
    .execute();

  await createIndexes(tools, [
    ['lots', 'tenantId', 'id'],
    ['lots', 'code'],
    ['ledger', 'tenantId', 'sequence'],
    ['ledger', 'itemId', 'sequence'],
    ['ledger', 'locationId', 'sequence'],
    ['balances', 'itemId', 'locationId'],
    ['balances', 'locationId'],
    ['balances', 'lotId'],
    ['movements', 'tenantId', 'id'],
    ['movements', 'documentId'],
    ['movements', 'status', 'fromId'],
  ]);
  for (const column of ['lotId', 'documentId', 'serial']) {
    await db.schema
      .createIndex(`ledger_by_${column}`)
      .on('ledger')
      .columns([column, 'sequence'])
      .where(sql.ref(column), 'is not', null)
      .execute();
  }
  await db.schema
    .createIndex('balancesBySerial')
    .unique()
    .on('balances')
    .columns(['serial', 'itemId'])
    .where('serial', 'is not', null)
    .execute();
  await makeLedgerAppendOnly(tools);
};
