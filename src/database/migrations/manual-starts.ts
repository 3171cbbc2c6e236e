import type { Migration } from './columns.js';

/** Which workflows a person may start. */
export const createManualStarts: Migration = async ({ db, text }) => {
  await db.schema.alterTable('registrations').addColumn('manualStart', text).execute();
};
