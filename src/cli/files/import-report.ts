import type { ImportReport } from '../../warehouse/import/index.js';
import { counted } from '../shared/counted.js';

const SHOWN_ERRORS = 20;
const SHOWN_ROWS = 5;
const MAX_PREVIEW_LENGTH = 100;

function describeReading({ reading }: ImportReport): string[] {
  if (!reading) return [];
  if (reading.format === 'xlsx') return [`Read the sheet "${reading.sheet}".`];
  return [`Read as ${reading.separator}-separated text in ${reading.encoding}.`];
}

export function flagOf(option: string): string {
  return `--${option.replaceAll(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function forShell(text: string): string {
  return /^[\w=-]+$/.test(text) ? text : JSON.stringify(text);
}

function adviceOn({ column, option }: ImportReport['errors'][number]): string {
  if (!option) return '';
  const { name, fields = [], choices } = option;
  if (name === 'column' && !column) {
    const named = fields.map((field) => `--column ${field}=HEADING`).join(' ');
    return ` Name the heading with ${named}, or give every row one value with --set ${fields[0]}=VALUE.`;
  }
  const flag = flagOf(name);
  const values = choices.map((choice) => forShell(name === 'column' ? `${column}=${choice}` : choice));
  return ` Settle it with ${flag} ${values.join(values.length > 2 ? ', ' : ` or ${flag} `)}.`;
}

function describeError(error: ImportReport['errors'][number]): string {
  const place = [error.row && `row ${error.row}`, error.column && `column ${error.column}`].filter(Boolean).join(', ');
  return `${place && `${place}: `}${error.message}${adviceOn(error)}`;
}

/** A value on one short line. */
function previewOf(value = ''): string {
  const line = value.replaceAll(/\s+/g, ' ');
  return line.length > MAX_PREVIEW_LENGTH ? `${line.slice(0, MAX_PREVIEW_LENGTH)}…` : line;
}

function previewLines({ columns, preview }: ImportReport): string[] {
  const rows = preview
    .slice(0, SHOWN_ROWS)
    .map(({ row, values }) => [`${row}`, ...columns.map((name) => previewOf(values[name]))]);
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
