import { sql } from 'kysely';
import { type Migration, required } from './columns.js';
import { createEntityTable } from './entities.js';

/** What a tenant has so far becomes its default site, whose id is the tenant's. */
const createSiteTable: Migration = async (tools) => {
  const { db, dialect, text } = tools;
  await createEntityTable(tools, 'sites', ['code'], (table) =>
    table.addColumn('code', text, required).addColumn('name', text).addColumn('crossAisles', text, required),
  );
  await sql`insert into sites (id, tenant_id, version, created_at, created_by, updated_at, updated_by, code, cross_aisles)
    select id, id, 1, created_at, 'system', created_at, 'system', 'MAIN', '[]' from tenants
    where id in (select tenant_id from locations union select tenant_id from orders
      union select tenant_id from inbound_deliveries)`.execute(db);

  for (const table of ['locations', 'orders', 'inboundDeliveries']) {
    await db.schema
      .alterTable(table)
      .addColumn('siteId', text, (column) => column.references('sites.id'))
      .execute();
    await sql`update ${sql.table(table)} set site_id = tenant_id`.execute(db);
    // SQLite cannot add this constraint to a table that exists.
    if (dialect === 'postgres') await sql`alter table ${sql.table(table)} alter site_id set not null`.execute(db);
  }
};

const addLocationRoles: Migration = async ({ db, text }) => {
  const locations = db.schema.alterTable('locations');
  await locations.addColumn('role', text, (column) => column.notNull().defaultTo('PICK_FACE')).execute();
  await locations.addColumn('feedsRefills', 'integer', (column) => column.notNull().defaultTo(1)).execute();
  await sql`update locations set role = 'RESERVE' where pickable = 0`.execute(db);
  await sql`update locations set feeds_refills = 0 where id in (
    select below.id from locations as top join locations as below on below.path >= top.path and below.path < top.path || '~'
    where top.kind in ('DOCK', 'STAGING'))`.execute(db);
  await locations.dropColumn('pickable').execute();
  await db.schema.createIndex('locationsBySite').on('locations').columns(['siteId', 'kind', 'id']).execute();
  for (const axis of ['x', 'y']) await locations.addColumn(axis, 'double precision').execute();
};

export const createSites: Migration = async (tools) => {
  await createSiteTable(tools);
  await addLocationRoles(tools);
};
