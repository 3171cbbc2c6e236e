import { Argument, Command, Option } from 'commander';
import { extname } from 'node:path';
import { columnsOf, TABLE_NAMES } from '../../warehouse/import/tables.js';
import { urlOption } from '../shared/running-system.js';

function tableArgument(...more: string[]): Argument {
  return new Argument('<table>', 'what the file holds').choices([...TABLE_NAMES, ...more]);
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function describeColumns(): string {
  const lines = TABLE_NAMES.map((table) => {
    const names = columnsOf(table).map(({ name, required }) => (required ? name : `[${name}]`));
    return `  ${table.padEnd(14)}${names.join(', ')}`;
  });
  return ['', 'Columns (those in brackets are optional):', ...lines].join('\n');
}

export function importCommand(): Command {
  return new Command('import')
    .description('Load a CSV or xlsx file into the running system: all of it, or nothing.')
    .addArgument(tableArgument())
    .argument('<file>', 'a CSV or xlsx file, or - for standard input')
    .option('--dry-run', 'check the file and show how it is read, but change nothing')
    .option('--column <field=heading>', 'the heading that holds a field; may be repeated', collect)
    .option('--set <field=value>', 'the value of a field in each row that has none; may be repeated', collect)
    .option('--source <system>', 'whose export it is: shopify, woocommerce, amazon, odoo, erpnext, or none')
    .option('--mapping <name>', 'read the file as a saved mapping says')
    .option('--save-mapping <name>', 'save how this file is read, if it is imported')
    .addOption(new Option('--decimal <mark>', 'what 1,250 and 1.250 mean').choices(['point', 'comma']))
    .addOption(new Option('--date-order <order>', 'what 01/02/2028 means').choices(['dmy', 'mdy', 'ymd']))
    .addOption(
      new Option('--date-cells <state>', 'whether a spreadsheet swapped day and month').choices(['right', 'swapped']),
    )
    .option('--encoding <name>', 'the encoding of a CSV file, such as windows-1251')
    .addOption(new Option('--separator <name>', 'of a CSV file').choices(['comma', 'semicolon', 'tab', 'pipe']))
    .addOption(new Option('--quotes <use>', 'what a " means in a CSV file').choices(['enclose', 'literal']))
    .option('--sheet <name>', 'the sheet of a workbook')
    .addOption(new Option('--existing <action>', 'for stock that is there already').choices(['add', 'replace']))
    .option('--idempotency-key <key>', 'makes the import safe to repeat')
    .option('--json', 'print the report as JSON')
    .addOption(urlOption())
    .addHelpText('after', describeColumns())
    .action(async (table: string, file: string, options) => {
      const { runImport } = await import('./import.js');
      await runImport(table, file, options);
    });
}

export function mappingsCommand(): Command {
  const list = new Command('list')
    .description('Show each saved mapping, with the flags that it stands for.')
    .addOption(urlOption())
    .action(async (options) => (await import('./mappings.js')).listMappings(options));
  const remove = new Command('delete')
    .description('Delete a saved mapping.')
    .addArgument(tableArgument())
    .argument('<name>', 'the name of the mapping')
    .addOption(urlOption())
    .action(async (table: string, name: string, options) =>
      (await import('./mappings.js')).deleteMapping(table, name, options),
    );
  return new Command('mappings')
    .description('List or delete the mappings that `waybill import --save-mapping` saved.')
    .addCommand(list)
    .addCommand(remove);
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
