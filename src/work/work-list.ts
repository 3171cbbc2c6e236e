import {
  defineListing,
  idField,
  intField,
  nullable,
  type TenantScope,
  textField,
  timeField,
} from '../database/index.js';
import { byUrgency, type Work } from './work-rows.js';

const MAX_OWN_WORK = 200;

export const openWorkListing = defineListing({
  name: 'Assignment',
  key: 'sequence',
  source: (db) => db.selectFrom('work').selectAll().where('state', '=', 'OPEN'),
  fields: {
    workflowId: idField,
    workflowName: textField,
    role: nullable(textField),
    assigneeId: nullable(idField),
    priority: intField,
    dueAt: timeField,
    offeredAt: timeField,
    claimedAt: nullable(timeField),
  },
  views: (rows): Work[] => rows,
});

function openWork({ db, caller }: TenantScope) {
  return db.selectFrom('work').where('tenantId', '=', caller.tenantId).where('state', '=', 'OPEN');
}

function mostUrgent(query: ReturnType<typeof openWork>, limit: number): Promise<Work[]> {
  return query.selectAll().orderBy('priority').orderBy('dueAt').orderBy('sequence').limit(limit).execute();
}

export function assignedWork(scope: TenantScope): Promise<Work[]> {
  return mostUrgent(openWork(scope).where('assigneeId', '=', scope.caller.userId), MAX_OWN_WORK);
}

/** Unclaimed work that the caller's roles allow. One look for each role reads no more rows than it returns. */
export async function availableWork(scope: TenantScope, limit: number): Promise<Work[]> {
  const found: Work[] = [];
  for (const role of scope.caller.roles) {
    found.push(...(await mostUrgent(openWork(scope).where('assigneeId', 'is', null).where('role', '=', role), limit)));
  }
  return found.sort(byUrgency).slice(0, limit);
}
