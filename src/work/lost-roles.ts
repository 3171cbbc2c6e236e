import type { Change } from '../database/index.js';
import type { RoleLoss } from '../access/index.js';
import { UNCLAIMED, updateWork } from './work-rows.js';

/**
 * Returns to its role the work that a user may no longer do. A deleted user also loses work that has no role, which then
 * waits in the list of open work until someone reassigns it.
 */
export async function returnWorkOf(change: Change, { userId, roles, isDeleted }: RoleLoss): Promise<void> {
  const held = await change.db
    .selectFrom('work')
    .selectAll()
    .where('tenantId', '=', change.caller.tenantId)
    .where('assigneeId', '=', userId)
    .where('state', 'in', ['OPEN', 'CONTINUING'])
    .execute();
  for (const work of held) {
    if (isDeleted || (work.role !== null && roles.includes(work.role))) await updateWork(change, work, UNCLAIMED);
  }
}
