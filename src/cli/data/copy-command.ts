import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { setting } from '../flags/setting.js';
import { dataSetting } from '../start/command.js';
import { checkDatabaseUrl, WAREHOUSE_FILE } from './storage.js';

async function copy({ data, databaseUrl: url }: { data: string; databaseUrl: string }): Promise<void> {
  checkDatabaseUrl(url);
  const file = join(data, WAREHOUSE_FILE);
  if (!existsSync(file)) throw new Error(`There is no ${file}. Name the data folder with --data.`);
  const { openDatabase } = await import('../../database/index.js');
  const { requireNoTenant } = await import('../../access/index.js');
  const { copyToPostgres } = await import('../../database/copy-to-postgres.js');
  (await import('./data-folder.js')).checkDataFolder(data, { warehouse: true, engine: false });
  const source = await openDatabase({ file });
  try {
    const target = await openDatabase({ url });
    const counts = await copyToPostgres(source, target, requireNoTenant).finally(() => target.close());
    for (const [table, rows] of counts) if (rows > 0) console.log(`${String(rows).padStart(10)}  ${table}`);
    console.log('Copied. Start Waybill with --database-url and the same --data.');
  } finally {
    await source.close();
  }
}

export function copyCommand(): Command {
  return new Command('copy-to-postgres')
    .description("Copy a stopped system's warehouse data from SQLite to an empty PostgreSQL database.")
    .addOption(dataSetting())
    .addOption(setting('--database-url <url>', 'postgres://user:password@host/database').makeOptionMandatory())
    .action(copy);
}
