import type { Insertable, Selectable, Updateable } from 'kysely';
import { type Change, FollowUp, precompiled, type Tables, type Transaction } from '../database/index.js';

export type Work = Selectable<Tables['work']>;

/** Notified with a `WorkNotice` as JSON. */
export const WORK_CHANNEL = 'work';
export const NO_DUE_TIME = 'never';

export interface WorkNotice {
  tenantId: string;
  workflowId: string;
  key: string;
  /** OFFERED: it can be claimed. ASSIGNED: someone holds it. STEP: its holder answered. REMOVED: it left the list. */
  kind: 'OFFERED' | 'ASSIGNED' | 'STEP' | 'REMOVED';
  /** Whose pool of work, and whose own work, changed. */
  roles: string[];
  userIds: string[];
}

/** Tells subscribers in every process. `before` or `after` is missing for work that is new or gone. */
function announce(transaction: Transaction, before: Work | undefined, after: Work | undefined): void {
  const listed = [before, after].filter((work) => work?.state === 'OPEN') as Work[];
  if (listed.length === 0) return;
  const { tenantId, workflowId, key } = listed[0]!;
  const notice: WorkNotice = {
    tenantId,
    workflowId,
    key,
    kind: after?.state !== 'OPEN' ? 'REMOVED' : after.assigneeId === null ? 'OFFERED' : 'ASSIGNED',
    roles: listed.flatMap(({ role, assigneeId }) => (assigneeId === null ? (role ?? []) : [])),
    userIds: listed.flatMap(({ assigneeId }) => assigneeId ?? []),
  };
  transaction.notify(WORK_CHANNEL, JSON.stringify(notice));
}

export const workOf = precompiled((db, tenantId: string, workflowId: string) =>
  db
    .selectFrom('work')
    .selectAll()
    .where((eb) => eb.and({ tenantId, workflowId })),
);

async function countRow({ db }: Transaction, tenantId: string, added: 1 | -1): Promise<void> {
  await db
    .insertInto('workLists')
    .values({ tenantId, rowCount: added })
    .onConflict((conflict) =>
      conflict.column('tenantId').doUpdateSet((eb) => ({ rowCount: eb('workLists.rowCount', '+', added) })),
    )
    .execute();
}

export async function insertWork(transaction: Transaction, values: Insertable<Tables['work']>): Promise<Work> {
  const work = await transaction.db.insertInto('work').values(values).returningAll().executeTakeFirstOrThrow();
  await countRow(transaction, work.tenantId, 1);
  announce(transaction, undefined, work);
  return work;
}

/** Work whose holder has changed, as it is now. */
export const workPassed = new FollowUp<Work>();
/** The ids of workflows that had work and have closed. */
export const workEnded = new FollowUp();

export async function updateWork(transaction: Change, before: Work, values: Updateable<Tables['work']>): Promise<Work> {
  const after = await transaction.db
    .updateTable('work')
    .set(values)
    .where('sequence', '=', before.sequence)
    .returningAll()
    .executeTakeFirstOrThrow();
  announce(transaction, before, after);
  if (after.assigneeId !== before.assigneeId) workPassed.note(transaction, [after]);
  return after;
}

export async function deleteWork(transaction: Transaction, work: Work): Promise<void> {
  await transaction.db.deleteFrom('work').where('sequence', '=', work.sequence).execute();
  await countRow(transaction, work.tenantId, -1);
  announce(transaction, work, undefined);
}

/** A tenth more than was asked for, so that only one answer in a while has to write a new time. */
export function idleTime({ idleAfterMs }: Pick<Work, 'idleAfterMs'>): string {
  return new Date(Date.now() + Math.ceil(idleAfterMs * 1.1)).toISOString();
}

export const UNCLAIMED = { assigneeId: null, claimedAt: null, idleAt: null };

export function byUrgency(first: Work, second: Work): number {
  const byDueTime = first.dueAt < second.dueAt ? -1 : Number(first.dueAt > second.dueAt);
  return first.priority - second.priority || byDueTime || first.sequence - second.sequence;
}
