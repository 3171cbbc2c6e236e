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

export function maySee(caller: Caller, { assigneeId, role }: Work): boolean {
  return assigneeId === caller.userId || (role !== null && caller.roles.includes(role)) || hasAccess(caller, 'reader');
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
