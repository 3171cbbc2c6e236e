import {
  anyTables,
  type Change,
  type Entity,
  type EntityTable,
  type EntityView,
  type Tables,
  WaybillError,
} from '../../database/index.js';
import { registeredSubjects, type Use } from './registry.js';

/** Finds the rows that refer to the id and are not deleted. With `statuses`, only those that have one of them. */
export function referring<Table extends EntityTable>(
  table: Table,
  column: keyof Tables[Table] & string,
  statuses?: readonly string[],
): Use['find'] {
  return (change, id) => {
    const rows = anyTables(change)
      .selectFrom<string>(table)
      .select('id')
      .where(column as string, '=', id)
      .where('deletedAt', 'is', null);
    return (statuses ? rows.where('status', 'in', statuses) : rows).limit(1);
  };
}

/** Throws a CONFLICT that names the first use which any subject makes of the row. */
export async function refuseIfUsed(
  change: Change,
  entity: Entity<EntityView>,
  id: string,
  refusal: string,
): Promise<void> {
  for (const use of registeredSubjects().flatMap(({ uses = [] }) => uses)) {
    if (use.of !== entity || !(await use.find(change, id).executeTakeFirst())) continue;
    throw new WaybillError('CONFLICT', `${refusal}: ${use.reason}.`);
  }
}
