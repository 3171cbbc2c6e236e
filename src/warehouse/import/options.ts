import { z } from 'zod';
import { codeInput, WaybillError } from '../../database/index.js';
import { EXISTING_STOCK } from './loader.js';
import { LAYOUTS, SOURCES } from './sources/index.js';
import { QUOTES, type SeparatorName, SEPARATORS } from './table/csv.js';
import { DATE_CELLS } from './table/date-cells.js';
import { DATE_ORDERS } from './table/dates.js';
import type { Mapping } from './table/header.js';
import { DECIMAL_MARKS } from './table/numbers.js';
import { quote } from './table/problems.js';
import { columnsOf, TABLE_NAMES, type TableName } from './tables.js';

const MAX_PAIR_LENGTH = 500;

export const tableInput = z.enum(TABLE_NAMES, `The table must be one of ${TABLE_NAMES.join(', ')}.`);

/** `FIELD=TEXT`, once or several times. */
function pairs(form: string, pattern: RegExp): z.ZodOptional<z.ZodType<Record<string, string>>> {
  const pair = z.string().max(MAX_PAIR_LENGTH).regex(pattern, `must be written ${form}`);
  return z
    .preprocess((given) => [given].flat(), z.array(pair))
    .transform((texts, context) => {
      const entries = texts.map((text) => text.split(/=(.*)/s, 2).map((part) => part.trim()) as [string, string]);
      if (new Map(entries).size < entries.length) context.addIssue('names a field twice');
      return Object.fromEntries(entries);
    })
    .optional();
}

/** As they arrive in a query string. */
export const importOptions = z.strictObject({
  dryRun: z.stringbool().default(false),
  encoding: z.string().max(40).optional(),
  separator: z.enum(Object.keys(SEPARATORS) as SeparatorName[]).optional(),
  sheet: z.string().max(100).optional(),
  decimal: z.enum(DECIMAL_MARKS).optional(),
  dateOrder: z.enum(DATE_ORDERS).optional(),
  existing: z.enum(EXISTING_STOCK).optional(),
  quotes: z.enum(QUOTES).optional(),
  dateCells: z.enum(DATE_CELLS).optional(),
  source: z.enum([...SOURCES, 'none']).optional(),
  column: pairs('FIELD=HEADING', /^[^=]+=/),
  set: pairs('FIELD=VALUE', /^[^=]+=\s*\S/),
  mapping: codeInput.optional(),
  saveMapping: codeInput.optional(),
});

export type ImportOptions = z.output<typeof importOptions>;

/** Refuses a mapping that names a field or a source which the table does not have. */
export function checkMapping(table: TableName, { column, set, source }: Mapping): void {
  const fields = columnsOf(table).map(({ name }) => name);
  const unknown = Object.keys({ ...column, ...set }).find((field) => !fields.includes(field));
  if (unknown !== undefined) {
    const message = `The table ${table} has no field ${quote(unknown)}. Its fields are ${fields.join(', ')}.`;
    throw new WaybillError('BAD_USER_INPUT', message);
  }
  if (source && source !== 'none' && !LAYOUTS.some((layout) => layout.source === source && layout.table === table)) {
    throw new WaybillError('BAD_USER_INPUT', `Waybill knows no export of ${table} from ${source}.`);
  }
}
