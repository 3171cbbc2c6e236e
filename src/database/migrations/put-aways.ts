import { type Migration, required } from './columns.js';
import { createEntityTable } from './entities.js';

export const createPutAways: Migration = async (tools) => {
  const { db, text } = tools;
  await createEntityTable(tools, 'putAways', [], (table) =>
    table
      .addColumn('locationId', text, (column) => column.notNull().references('locations.id'))
      .addColumn('status', text, required),
  );
  await db.schema.createIndex('putAwaysByLocation').on('putAways').columns(['locationId', 'status']).execute();
};
