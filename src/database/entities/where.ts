import { type Expression, type RawBuilder, sql, type SqlBool } from 'kysely';
import { z } from 'zod';
import { WaybillError } from '../errors.js';
import { listInput } from '../input.js';
import type { DialectName, TenantScope } from '../scope.js';
import { dataPathInput, dataValue } from './data-paths.js';
import { type Comparison, range, textMatches } from './fields.js';
import type { Listing } from './listing.js';

const MAX_COMPARISONS = 500;
const OPERATORS = { eq: '=', lt: '<', lte: '<=', gt: '>', gte: '>=' };

export type Where = Record<string, unknown>;
type Test = Expression<SqlBool>;
type DataComparison = Comparison & { path: string };

const dataScalar = z
  .union([z.string().max(1000), z.number(), z.boolean()], 'must be a text, a number or a boolean')
  .meta({ title: 'JSON' });
const dataFilter = z.object({ path: dataPathInput, ...range(dataScalar), ...textMatches }).meta({
  title: 'DataFilter',
  description: 'Compares the custom data at a JSON Pointer. Values of different types never match.',
});

export function whereInput(listing: Listing<unknown>): z.ZodType<Where> {
  const shape: Record<string, z.ZodType> = {};
  for (const [name, { filter }] of Object.entries(listing.fields)) if (filter) shape[name] = filter.nullish();
  for (const [name, { description }] of Object.entries(listing.conditions ?? {})) {
    shape[name] = z.string().max(1000).nullish().describe(description);
  }
  if (listing.table) shape.data = listInput(dataFilter, 10).nullish();
  const self = z.lazy(() => where);
  const where: z.ZodType<Where> = z
    .object({ ...shape, and: listInput(self, 50).nullish(), or: listInput(self, 50).nullish(), not: self.nullish() })
    .meta({ title: `${listing.name}Where` });
  return where;
}

const all = (tests: Test[]): Test => (tests.length ? sql`(${sql.join(tests, sql` and `)})` : sql`true`);
const any = (tests: Test[]): Test => (tests.length ? sql`(${sql.join(tests, sql` or `)})` : sql`false`);
/** A comparison with null is neither true nor false in SQL. Here it is false, so its opposite is true. */
const not = (test: Test): Test => sql`(not coalesce(${test}, false))`;

function contains(dialect: DialectName, column: RawBuilder<unknown>, text: string): Test {
  return dialect === 'postgres'
    ? sql`strpos(lower(${column} collate "default"), lower(${text})) > 0`
    : sql`instr(unicode_lower(${column}), unicode_lower(${text})) > 0`;
}

/** `columnFor` gives what a value is compared with, which for custom data depends on the value's type. */
function compare(
  dialect: DialectName,
  comparison: Comparison,
  columnFor: (value: unknown) => RawBuilder<unknown>,
): Test[] {
  const test = (operator: string, value: unknown): Test =>
    sql`${columnFor(value)} ${sql.raw(operator)} ${typeof value === 'boolean' ? Number(value) : value}`;
  const tests: Test[] = [];
  for (const [name, operator] of Object.entries(OPERATORS)) {
    const value = comparison[name as keyof typeof OPERATORS];
    if (value != null) tests.push(test(operator, value));
  }
  if (comparison.ne != null) tests.push(not(test('=', comparison.ne)));
  if (comparison.in) tests.push(any(comparison.in.map((value) => test('=', value))));
  if (comparison.contains != null) tests.push(contains(dialect, columnFor(''), comparison.contains));
  if (comparison.startsWith != null) {
    tests.push(test('>=', comparison.startsWith), test('<', `${comparison.startsWith}\u{10FFFF}`));
  }
  return tests;
}

export function buildWhere(scope: TenantScope, listing: Listing<unknown>, root: Where): Test {
  const { dialect } = scope;
  let comparisons = 0;

  function count(amount: number): void {
    comparisons += amount;
    if (comparisons > MAX_COMPARISONS) {
      throw new WaybillError('BAD_USER_INPUT', `A filter may make at most ${MAX_COMPARISONS} comparisons.`);
    }
  }

  function compareField(name: string, comparison: Comparison): Test {
    count(comparison.in?.length ?? 0);
    const column = sql.ref(`listed.${name}`);
    const tests = compare(dialect, comparison, () => column);
    if (comparison.isNull != null) tests.push(comparison.isNull ? sql`${column} is null` : sql`${column} is not null`);
    return all(tests);
  }

  function compareData(comparison: DataComparison): Test {
    count(1 + (comparison.in?.length ?? 0));
    const value = dataValue(dialect, comparison.path);
    const tests = compare(dialect, comparison, (given) => value[typeof given as 'string' | 'number' | 'boolean']);
    if (comparison.isNull != null) tests.push(comparison.isNull ? not(value.isPresent) : value.isPresent);
    return all(tests);
  }

  function buildPart(name: string, value: unknown): Test {
    count(1);
    if (name === 'and') return all((value as Where[]).map(build));
    if (name === 'or') return any((value as Where[]).map(build));
    if (name === 'not') return not(build(value as Where));
    if (name === 'data') return all((value as DataComparison[]).map(compareData));
    return listing.conditions?.[name]?.build(scope, value as string) ?? compareField(name, value as Comparison);
  }

  function build(where: Where): Test {
    return all(Object.entries(where).flatMap(([name, value]) => (value == null ? [] : [buildPart(name, value)])));
  }

  return build(root);
}

/** Each word must be somewhere in the searched columns. */
export function buildSearch({ dialect }: TenantScope, listing: Listing<unknown>, text: string): Test {
  const columns = (listing.searched ?? []).map((name) => sql.ref(`listed.${name}`));
  const words = text.split(/\s+/).filter(Boolean);
  return all(words.map((word) => any(columns.map((column) => contains(dialect, column, word)))));
}
