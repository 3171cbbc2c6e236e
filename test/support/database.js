import { join } from 'node:path';
import { inject } from 'vitest';
import { openDatabase } from '../../src/database/index.js';
import { createDatabase } from './postgres.js';
import { scratchFolder } from './processes.js';

/** 'postgres' when the suite is run by the `postgres` project of vitest.config.js. */
export const DIALECT = inject('postgresUrl') ? 'postgres' : 'sqlite';

/** Where an empty database of this run's dialect can be opened: `{ options, remove }`. */
export async function emptyDatabase() {
  if (DIALECT === 'postgres') {
    return { options: { url: await createDatabase(inject('postgresUrl')) }, remove: () => {} };
  }
  const folder = scratchFolder();
  return { options: { file: join(folder.path, 'warehouse.db') }, remove: folder.remove };
}

/** An open, empty database of this run's dialect: `{ database, options, close }`. */
export async function openTestDatabase(extraOptions = {}) {
  const { options, remove } = await emptyDatabase();
  const database = await openDatabase({ ...options, ...extraOptions });
  return {
    database,
    options,
    async close() {
      await database.close();
      remove();
    },
  };
}
