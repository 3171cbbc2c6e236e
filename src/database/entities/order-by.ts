import { type Expression, type RawBuilder, sql, type SqlBool } from 'kysely';
import { z } from 'zod';
import { WaybillError } from '../errors.js';
import { sha256 } from '../hash.js';
import { canonicalJson, checkStorable, listInput } from '../input.js';
import type { DialectName } from '../scope.js';
import { dataPathInput, dataValue } from './data-paths.js';
import type { Listing } from './listing.js';

export interface OrderBy {
  field?: string | null;
  dataPath?: string | null;
  direction?: 'ASC' | 'DESC' | null;
}

/** Never null, so that the dialects agree on the order and a cursor can be compared with it. */
export interface SortKey {
  value: RawBuilder<unknown>;
  storage: 'text' | 'integer' | 'real';
  descending: boolean;
}

const direction = z.enum(['ASC', 'DESC']).meta({ title: 'Direction' });

export function orderByInput(listing: Listing<unknown>): z.ZodType<OrderBy[]> {
  const field = z.enum(Object.keys(listing.fields)).meta({ title: `${listing.name}Field` });
  const shape = { field: field.nullish(), direction: direction.nullish() };
  const one: z.ZodType<OrderBy> = z.object(listing.table ? { ...shape, dataPath: dataPathInput.nullish() } : shape);
  return listInput(
    one
      .refine((order) => !(order.field && order.dataPath), 'takes a field or a dataPath, not both')
      .meta({
        title: `${listing.name}OrderBy`,
        description: 'With only a direction, the order of creation. Missing values count as the greatest.',
      }),
    3,
  );
}

function keysOf(dialect: DialectName, listing: Listing<unknown>, order: OrderBy): Omit<SortKey, 'descending'>[] {
  if (order.dataPath) {
    const { number, string, boolean } = dataValue(dialect, order.dataPath);
    const rank = sql`(case when ${number} is not null then 0 when ${string} is not null then 1
      else coalesce(2 + ${boolean}, 4) end)`;
    return [
      { value: rank, storage: 'integer' },
      { value: sql`coalesce(${number}, 0)`, storage: 'real' },
      { value: sql`coalesce(${string}, '')`, storage: 'text' },
    ];
  }
  const name = order.field ?? listing.key ?? 'id';
  const { storage = name === 'id' ? 'text' : 'integer', nullable } = listing.fields[name] ?? {};
  const column = sql.ref(`listed.${name}`);
  if (!nullable) return [{ value: column, storage }];
  return [
    { value: sql`(case when ${column} is null then 1 else 0 end)`, storage: 'integer' },
    { value: sql`coalesce(${column}, ${sql.lit(storage === 'text' ? '' : 0)})`, storage },
  ];
}

/** One order of one listing, and the cursors that mark a place in it. */
export class Ordering {
  readonly keys: SortKey[];
  readonly #stamp: string;

  constructor(dialect: DialectName, listing: Listing<unknown>, orderBy: OrderBy[]) {
    const last = orderBy.at(-1);
    const endsWithKey = last && !last.field && !last.dataPath;
    this.keys = (endsWithKey ? orderBy : [...orderBy, { direction: last?.direction }]).flatMap((order) =>
      keysOf(dialect, listing, order).map((key) => ({ ...key, descending: order.direction === 'DESC' })),
    );
    this.#stamp = sha256(canonicalJson([listing.name, orderBy])).slice(0, 8);
  }

  cursor(values: unknown[]): string {
    return Buffer.from(JSON.stringify([this.#stamp, ...values])).toString('base64url');
  }

  /** True for the rows on that side of the cursor. */
  beyond(cursor: string, side: 'after' | 'before'): Expression<SqlBool> {
    const values = this.#read(cursor);
    return this.keys.reduceRight<Expression<SqlBool>>(
      (rest, { value, storage, descending }, index) => {
        const operator = descending === (side === 'after') ? '<' : '>';
        const mark = storage === 'integer' ? sql`cast(${values[index]} as bigint)` : values[index];
        return sql`(${value} ${sql.raw(`${operator}=`)} ${mark} and (${value} ${sql.raw(operator)} ${mark} or ${rest}))`;
      },
      sql`false`,
    );
  }

  #read(cursor: string): unknown[] {
    const types = { text: z.string(), integer: z.int(), real: z.number() };
    try {
      const content: unknown = JSON.parse(Buffer.from(cursor, 'base64url').toString());
      checkStorable(content);
      return z
        .tuple([z.literal(this.#stamp), ...this.keys.map((key) => types[key.storage])])
        .parse(content)
        .slice(1);
    } catch {
      throw new WaybillError('BAD_USER_INPUT', 'The cursor is not from this list in this order.');
    }
  }
}
