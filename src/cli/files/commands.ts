import { Argument, Command, Option } from 'commander';
import { extname } from 'node:path';
import { urlOption } from '../shared/running-system.js';

function tableArgument(...more: string[]): Argument {
  return new Argument('<table>', 'what the file holds').choices(['items', 'locations', 'stock', 'orders', ...more]);
}

export function importCommand(): Command {
  return new Command('import')
    .description('Load a CSV or xlsx file into the running system: all of it, or nothing.')
    .addArgument(tableArgument())
    .argument('<file>', 'a CSV or xlsx file, or - for standard input')
    .option('--dry-run', 'check the file and show how it is read, but change nothing')
    .addOption(new Option('--decimal <mark>', 'what 1,250 and 1.250 mean').choices(['point', 'comma']))
    .addOption(new Option('--date-order <order>', 'what 01/02/2028 means').choices(['dmy', 'mdy', 'ymd']))
    .option('--encoding <name>', 'the encoding of a CSV file, such as windows-1251')
    .addOption(new Option('--separator <name>', 'of a CSV file').choices(['comma', 'semicolon', 'tab', 'pipe']))
    .option('--sheet <name>', 'the sheet of a workbook')
    .addOption(new Option('--existing <action>', 'for stock that is there already').choices(['add', 'replace']))
    .option('--idempotency-key <key>', 'makes the import safe to repeat')
    .option('--json', 'print the report as JSON')
    .addOption(urlOption())
    .addHelpText(
      'after',
      `
Columns (those in brackets are optional):
  items      sku, name, [unit], [barcode], [tracks]
  locations  code, [parent], [location_kind], [walk_order]
  stock      sku, location, quantity, [lot], [expires_on], [serial], [block_reason]
  orders     reference, sku, quantity, [priority]`,
    )
    .action(async (table: string, file: string, options) => {
      const { runImport } = await import('./import.js');
      await runImport(table, file, options);
    });
}

export function exportCommand(): Command {
  return new Command('export')
    .description('Write a CSV or xlsx file that `waybill import` reads, or the ledger.')
    .addArgument(tableArgument('ledger'))
    .argument('[file]', 'where to write it', '-')
    .addOption(new Option('--format <format>', "default: by the file's ending, or csv").choices(['csv', 'xlsx']))
    .option('--from <date>', "the ledger's first day, such as 2028-03-01")
    .option('--to <date>', "the ledger's last day")
    .addOption(urlOption())
    .action(async (table: string, file: string, options) => {
      const { runExport } = await import('./export.js');
      const format = options.format ?? (extname(file).toLowerCase() === '.xlsx' ? 'xlsx' : 'csv');
      await runExport(table, file, { ...options, format });
    });
}
