import type { ImportReport } from '../../warehouse/import/index.js';
import { counted } from '../shared/counted.js';

const SHOWN_ERRORS = 20;
const SHOWN_ROWS = 5;

function describeReading({ reading }: ImportReport): string[] {
  if (!reading) return [];
  if (reading.format === 'xlsx') return [`Read the sheet "${reading.sheet}".`];
  return [`Read as ${reading.separator}-separated text in ${reading.encoding}.`];
}

function describeError({ row, column, message, option }: ImportReport['errors'][number]): string {
  const place = [row && `row ${row}`, column && `column ${column}`].filter(Boolean).join(', ');
  const flag = option && `--${option.name.replaceAll(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  const choices = option?.choices.map((choice) => (/^[\w-]+$/.test(choice) ? choice : JSON.stringify(choice)));
  const advice = choices ? ` Settle it with ${flag} ${choices.join(choices.length > 2 ? ', ' : ` or ${flag} `)}.` : '';
  return `${place && `${place}: `}${message}${advice}`;
}

function previewLines({ columns, preview }: ImportReport): string[] {
  const rows = preview
    .slice(0, SHOWN_ROWS)
    .map(({ row, values }) => [`${row}`, ...columns.map((name) => values[name] ?? '')]);
  const table = [['row', ...columns], ...rows];
  const widths = table[0]!.map((_, index) => Math.max(...table.map((cells) => cells[index]!.length)));
  return table.map((cells) => `  ${cells.map((cell, index) => cell.padEnd(widths[index]!)).join('  ')}`.trimEnd());
}

export function describeSuccess(report: ImportReport, table: string): string {
  const { dryRun, rows, created, updated, unchanged, notes } = report;
  const counts = `${counted(rows, 'row')} of ${table}: ${created} new, ${updated} updated, ${unchanged} unchanged.`;
  return [
    ...describeReading(report),
    ...notes,
    ...(dryRun && rows > 0 ? previewLines(report) : []),
    dryRun ? `Dry run; nothing was changed. It would import ${counts}` : `Imported ${counts}`,
  ].join('\n');
}

export function describeFailure(report: ImportReport, file: string): string {
  const { errors, errorCount, notes } = report;
  const more = errorCount > SHOWN_ERRORS ? [`and ${errorCount - SHOWN_ERRORS} more`] : [];
  const lines = [...errors.slice(0, SHOWN_ERRORS).map(describeError), ...more].map((line) => `  ${line}`);
  return [`${file} has ${counted(errorCount, 'error')}, so nothing was imported.`, ...lines, ...notes].join('\n');
}
