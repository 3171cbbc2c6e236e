import { type Expression, sql, type SqlBool } from 'kysely';
import type { TenantScope } from '../scope.js';
import { valueHashOf } from './custom-data.js';
import type { Comparison } from './fields.js';
import type { Where } from './where.js';

/**
 * Speeds up a filter that names a data type and values at one of its unique paths, with a condition that finds the rows
 * by an index. The condition misses deleted rows, since they have released their unique values.
 */
export async function uniqueLookup(
  { db, caller }: TenantScope,
  where: Where,
): Promise<Expression<SqlBool> | undefined> {
  const name = (where.dataType as Comparison | null | undefined)?.eq as string | null | undefined;
  const comparisons = (where.data ?? []) as (Comparison & { path: string })[];
  if (name == null || comparisons.length === 0) return undefined;
  const type = await db
    .selectFrom('dataTypes')
    .select(['id', 'uniquePaths'])
    .where((row) => row.and({ tenantId: caller.tenantId, name }))
    .where('deletedAt', 'is', null)
    .executeTakeFirst();
  const paths = JSON.parse(type?.uniquePaths ?? '[]') as string[];
  const exact = comparisons.find(({ path, eq, in: among }) => paths.includes(path) && (eq != null || among?.length));
  if (!type || !exact) return undefined;
  const hashes = (exact.eq == null ? exact.in! : [exact.eq]).map(valueHashOf);
  return sql`listed.id in (select entity_id from unique_values
    where data_type_id = ${type.id} and path = ${exact.path} and value_hash in (${sql.join(hashes)}))`;
}
