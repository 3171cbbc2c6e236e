import { type RawBuilder, sql } from 'kysely';
import { z } from 'zod';
import type { DialectName } from '../scope.js';

export const dataPathInput = z
  .string()
  .max(200)
  .regex(/^(\/([^/~]|~[01])+){1,8}$/, 'must be a JSON Pointer of up to 8 steps, such as /size/width');

function steps(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

const isIndex = (step: string): boolean => /^(0|[1-9]\d{0,8})$/.test(step);

export function valueAt(data: unknown, pointer: string): unknown {
  let value = data;
  for (const step of steps(pointer)) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, step)) return undefined;
    if (Array.isArray(value) && !isIndex(step)) return undefined;
    value = (value as Record<string, unknown>)[step];
  }
  return value;
}

/** The value at a path of a listed row's data, once for each type. Each is null unless the value has that type. */
export interface DataValue {
  number: RawBuilder<unknown>;
  string: RawBuilder<unknown>;
  /** 0 or 1. */
  boolean: RawBuilder<unknown>;
  /** True unless the value is missing or null. */
  isPresent: RawBuilder<boolean>;
}

export function dataValue(dialect: DialectName, pointer: string): DataValue {
  return dialect === 'postgres' ? postgresValue(steps(pointer)) : sqliteValue(steps(pointer));
}

function postgresValue(path: string[]): DataValue {
  const type = sql`jsonb_typeof(listed.data::jsonb #> ${path}::text[])`;
  const text = sql`(listed.data::jsonb #>> ${path}::text[])`;
  return {
    number: sql`(case when ${type} = 'number' then ${text}::float8 end)`,
    string: sql`((case when ${type} = 'string' then ${text} end) collate "C")`,
    boolean: sql`(case when ${type} = 'boolean' then ${text}::boolean::int end)`,
    isPresent: sql`(coalesce(${type}, 'null') <> 'null')`,
  };
}

function sqliteValue(path: string[]): DataValue {
  // A pointer's digits name an array's element or an object's key; SQLite spells the two differently.
  let spellings = ['$'];
  for (const step of path) {
    const forms = [`.${JSON.stringify(step)}`, ...(isIndex(step) ? [`[${step}]`] : [])];
    spellings = spellings.flatMap((prefix) => forms.map((form) => prefix + form)).slice(-16);
  }
  const json = sql`coalesce(${sql.join(spellings.map((spelling) => sql`listed.data -> ${spelling}`))}, 'null')`;
  return {
    number: sql`(case when json_type(${json}) in ('integer', 'real') then cast(${json} as real) end)`,
    string: sql`(case when json_type(${json}) = 'text' then ${json} ->> '$' end)`,
    boolean: sql`(case ${json} when 'true' then 1 when 'false' then 0 end)`,
    isPresent: sql`(${json} <> 'null')`,
  };
}
