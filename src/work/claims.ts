import { z } from 'zod';
import { getTenant, hasAccess } from '../access/index.js';
import { LOOK_ANYWAY_MS } from '../background/loop.js';
import {
  type Caller,
  type Change,
  codeInput,
  type Database,
  type IdempotentRequest,
  idInput,
  WaybillError,
} from '../database/index.js';
import { awaitCaughtUp } from '../events/index.js';
import type { Step } from '../sdk/workflow/index.js';
import { type Namespace, NOT_RUNNING } from '../temporal/index.js';
import { SHORT_CLAIM_CHANNEL } from './expiry.js';
import { dropClosedWork } from './reconcile.js';
import { queryStep } from './steps.js';
import { resolveUser, workKeyInput } from './reports.js';
import { availableWork, isAtSiteOf } from './work-list.js';
import { byUrgency, idleTime, UNCLAIMED, updateWork, type Work, workOf } from './work-rows.js';

const MAX_CLAIM_TRIES = 100;

interface WorkAddress {
  workflowId: string;
  key?: string | null;
}

export const reassignWorkInput = z
  .object({
    workflowId: idInput,
    key: workKeyInput.nullish().describe('Needed when the workflow has several pieces of open work.'),
    role: codeInput.nullish().describe('Alone, it returns the work to the pool of that role.'),
    assignee: idInput.nullish().describe("A user's id, e-mail address or name."),
  })
  .refine(({ role, assignee }) => role || assignee, 'Give a role, an assignee or both.')
  .meta({ title: 'ReassignWorkInput' });

async function openWorkAt(change: Change, { workflowId, key }: WorkAddress): Promise<Work[]> {
  const all = await workOf(change, change.caller.tenantId, workflowId);
  return all.filter((work) => work.state === 'OPEN' && (key == null || work.key === key)).sort(byUrgency);
}

function theOnly(candidates: Work[], { workflowId }: WorkAddress): Work {
  if (candidates.length === 1) return candidates[0]!;
  if (candidates.length === 0) throw new WaybillError('NOT_FOUND', `The workflow ${workflowId} has no such open work.`);
  const keys = candidates.map(({ key }) => key).join(', ');
  throw new WaybillError('BAD_USER_INPUT', `The workflow has several pieces of work. Give one of the keys ${keys}.`);
}

async function chooseAt(change: Change, address: WorkAddress): Promise<Work | undefined> {
  const { userId, roles } = change.caller;
  const open = await openWorkAt(change, address);
  if (open.length === 0) return undefined;
  const here = open.filter((work) => isAtSiteOf(change.caller, work));
  const allowed = here.filter(({ role }) => role !== null && roles.includes(role));
  const work =
    open.find(({ assigneeId }) => assigneeId === userId) ?? allowed.find(({ assigneeId }) => assigneeId === null);
  if (work) return work;
  if (here.length === 0) throw new WaybillError('FORBIDDEN', 'This work is at another site.');
  if (allowed.length > 0 || open.every(({ assigneeId }) => assigneeId !== null)) {
    throw new WaybillError('CONFLICT', 'Someone else has this work.');
  }
  const needed = new Set(here.flatMap(({ role }) => role ?? []));
  throw new WaybillError('FORBIDDEN', `This work needs the role ${[...needed].join(' or ')}.`);
}

/** Takes that work, or the most urgent that the caller's roles allow. A tenant's changes are serial, so one claim wins. */
export async function claimWork(change: Change, address: WorkAddress | undefined): Promise<Work | undefined> {
  const work = address ? await chooseAt(change, address) : (await availableWork(change, 1))[0];
  if (!work || work.assigneeId !== null) return work;
  const claim = { assigneeId: change.caller.userId, claimedAt: change.time, idleAt: idleTime(work) };
  if (work.idleAfterMs < LOOK_ANYWAY_MS) change.notify(SHORT_CLAIM_CHANNEL, '');
  return await updateWork(change, work, claim);
}

/** Claims, and gives the work with its step. Work whose run turns out to have ended is dropped, and the next is claimed. */
export async function claimWithStep(
  { database, caller, openNamespace }: { database: Database; caller: Caller; openNamespace: () => Promise<Namespace> },
  request: IdempotentRequest,
  address: WorkAddress | undefined,
): Promise<(Work & { step: Step | null }) | null> {
  for (let tries = 0; tries < MAX_CLAIM_TRIES; tries++) {
    const work = await database.change(caller, (change) =>
      request.decide(`claim ${tries}`, () => claimWork(change, address), change),
    );
    if (!work) return null;
    await awaitCaughtUp(database, caller.tenantId, work.workflowId);
    const step = await openNamespace()
      .then((namespace) => queryStep(namespace, work.workflowId, work.key))
      // The claim stands, and an error would make the caller claim more.
      .catch((error: unknown) => (error instanceof WaybillError ? null : Promise.reject(error)));
    if (step !== NOT_RUNNING) return { ...work, step };
    await dropClosedWork(
      { database, tenant: await getTenant(database, caller.tenantId), namespace: await openNamespace() },
      [work],
    );
  }
  return null;
}

/** Hands work back to its role. A writer may do so for anyone. */
export async function releaseWork(change: Change, address: WorkAddress): Promise<Work> {
  const open = await openWorkAt(change, address);
  const own = open.filter(({ assigneeId }) => assigneeId === change.caller.userId);
  const work = theOnly(own.length > 0 ? own : open, address);
  const isInOwnPool = work.assigneeId === null && change.caller.roles.includes(work.role ?? '');
  if (own.length === 0 && !isInOwnPool && !hasAccess(change.caller, 'writer')) {
    throw new WaybillError('FORBIDDEN', 'Only the person who has this work, or a writer, can release it.');
  }
  if (work.role === null)
    throw new WaybillError('CONFLICT', 'This work has no role to return to. Reassign it instead.');
  return work.assigneeId === null ? work : await updateWork(change, work, UNCLAIMED);
}

/** Gives work to another role or person. Work that was given to a person does not go idle. */
export async function reassignWork(change: Change, input: z.output<typeof reassignWorkInput>): Promise<Work> {
  const work = theOnly(await openWorkAt(change, input), input);
  const holder = input.assignee
    ? { assigneeId: await resolveUser(change, input.assignee), claimedAt: change.time }
    : {};
  return await updateWork(change, work, { role: input.role ?? work.role, ...UNCLAIMED, ...holder });
}
