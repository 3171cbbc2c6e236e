import { hasAccess } from '../access/index.js';
import {
  type Caller,
  defineListing,
  idField,
  intField,
  nullable,
  type TenantScope,
  textField,
  timeField,
  WaybillError,
} from '../database/index.js';
import { byUrgency, type Work, workOf } from './work-rows.js';

const MAX_OWN_WORK = 200;

export const openWorkListing = defineListing({
  name: 'Assignment',
  key: 'sequence',
  source: (db) => db.selectFrom('work').selectAll().where('state', '=', 'OPEN'),
  fields: {
    workflowId: idField,
    workflowName: textField,
    role: nullable(textField),
    siteId: nullable(idField),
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

/** Unclaimed work that the caller's roles and site allow. One look for each pool reads no more rows than it returns. */
export async function availableWork(scope: TenantScope, limit: number): Promise<Work[]> {
  const found: Work[] = [];
  const { roles, siteId } = scope.caller;
  for (const role of roles) {
    const pool = openWork(scope).where('assigneeId', 'is', null).where('role', '=', role);
    const pools = siteId ? [pool.where('siteId', '=', siteId), pool.where('siteId', 'is', null)] : [pool];
    for (const each of pools) found.push(...(await mostUrgent(each, limit)));
  }
  return found.sort(byUrgency).slice(0, limit);
}

export function isAtSiteOf(caller: Caller, { siteId }: Work): boolean {
  return !caller.siteId || siteId === null || siteId === caller.siteId;
}

export function maySee(caller: Caller, work: Work): boolean {
  const isInPool = work.role !== null && caller.roles.includes(work.role) && isAtSiteOf(caller, work);
  return work.assigneeId === caller.userId || isInPool || hasAccess(caller, 'reader');
}

/** The piece of a workflow's work whose step the caller is shown: their own if they have one. Undefined when there is none. */
export async function workToShow(
  scope: TenantScope,
  workflowId: string,
  key: string | null | undefined,
): Promise<{ key: string | null | undefined } | undefined> {
  const { caller } = scope;
  const open = (await workOf(scope, caller.tenantId, workflowId)).filter(
    (work) => work.state === 'OPEN' && (key == null || work.key === key),
  );
  const own = open.find(({ assigneeId }) => assigneeId === caller.userId);
  // A reader may also see the step of a workflow that lists no work.
  const shown = own ?? (hasAccess(caller, 'reader') ? { key } : open.find((work) => maySee(caller, work)));
  if (shown || open.length === 0) return shown;
  throw new WaybillError('FORBIDDEN', 'This step belongs to work for someone else.');
}
