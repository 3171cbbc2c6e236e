// What one schedule does as time passes. It has no clock and no storage; workflows are reached through `Workflows`.
import { pack } from '../protocol/codec.js';
import { Status } from '../protocol/enums.js';
import { common, failure, type enums, type schedule } from '../protocol/proto.js';
import { durationMs, int, long, timestampMs } from '../protocol/scalars.js';
import { decideOverlaps, Overlap, type DueAction } from './overlap.js';
import type { Definition, Execution, ScheduleRecord } from './record.js';
import { Timetable } from './timetable.js';

const MAX_BUFFERED = 1000;
const RECENT_ACTIONS = 10;
/** Catching up and backfilling go in turns, so that they hold up nothing else. */
const TIMES_PER_TURN = 1000;
const STARTS_PER_TURN = 100;
const BACKFILL_PAUSE_MS = 1000;

export interface Workflows {
  /** Undefined if the start was refused. */
  start(record: ScheduleRecord, action: DueAction, isWatched: boolean): Execution | undefined;
  cancel(record: ScheduleRecord, execution: Execution): void;
  terminate(record: ScheduleRecord, execution: Execution): void;
}

export interface Outcome {
  readonly status: enums.WorkflowExecutionStatus;
  readonly result?: common.IPayloads | null;
  readonly failure?: failure.IFailure | null;
}

export function timetableOf({ definition, namespace, id }: ScheduleRecord): Timetable {
  return new Timetable(definition.spec, `${namespace.id}/${id}`);
}

/** Takes the actions that are due, and returns when to do so again (Infinity: not until something changes). */
export function advance(record: ScheduleRecord, nowMs: number, workflows: Workflows): number {
  const timetable = timetableOf(record);
  const nextMs = collectDue(record, timetable, nowMs);
  collectBackfills(record, timetable);
  takeActions(record, nowMs, workflows);
  const { backfills, buffer } = record.progress;
  const canBackfill = backfills.length > 0 && buffer.length < MAX_BUFFERED / 2;
  return Math.min(mayAct(record.definition) ? nextMs : Infinity, canBackfill ? nowMs + BACKFILL_PAUSE_MS : Infinity);
}

/** Call `advance` before and after. */
export function redefine(record: ScheduleRecord, definition: Definition, nowMs: number): void {
  const { progress } = record;
  const pending = timetableOf(record).next(progress.cursorMs);
  record.definition = definition;
  progress.updatedMs = nowMs;
  progress.revision++;
  // An action that is only waiting out its jitter survives if the new spec names it too.
  const isKept = timetableOf(record).next(pending.nominalMs - 1).nominalMs === pending.nominalMs;
  const isWaiting = pending.nominalMs <= nowMs && !pending.isUnfinished;
  progress.cursorMs = isWaiting && isKept ? pending.nominalMs - 1 : Math.max(nowMs, lastTakenMs(record));
}

/** Keeps a clock that was set back from repeating an action. */
function lastTakenMs({ progress }: ScheduleRecord): number {
  return progress.recent.at(-1)?.takenMs ?? 0;
}

/** Call `advance` before and after. */
export function applyPatch(record: ScheduleRecord, patch: schedule.ISchedulePatch, nowMs: number): void {
  const { progress } = record;
  if (patch.triggerImmediately) {
    const timeMs = timestampMs(patch.triggerImmediately.scheduledTime) || nowMs;
    const overlap = patch.triggerImmediately.overlapPolicy ?? Overlap.UNSPECIFIED;
    buffer(record, { nominalMs: timeMs, dueMs: timeMs, overlap, isManual: true });
  }
  for (const { startTime, endTime, overlapPolicy } of patch.backfillRequest ?? []) {
    // Both ends are included.
    const afterMs = timestampMs(startTime) - 1;
    progress.backfills.push({ afterMs, untilMs: timestampMs(endTime), overlap: overlapPolicy ?? Overlap.UNSPECIFIED });
  }
  if (patch.pause) changeState(record, { paused: true, notes: patch.pause });
  if (patch.unpause) changeState(record, { paused: false, notes: patch.unpause });
}

/** The last run of the running workflow's chain has closed. */
export function recordOutcome(record: ScheduleRecord, outcome: Outcome): void {
  const { progress, definition } = record;
  const { running } = progress;
  if (!running) return;
  progress.running = undefined;
  const taken = progress.recent.find(({ runId }) => runId === running.runId);
  if (taken) taken.status = outcome.status;
  if (outcome.status === Status.COMPLETED && outcome.result) {
    progress.lastResult = pack(common.Payloads, outcome.result);
  }
  if (outcome.status === Status.COMPLETED || outcome.status === Status.FAILED) {
    progress.lastFailure = pack(failure.Failure, outcome.failure);
  }
  if (!definition.policies.pauseOnFailure || definition.state.paused) return;
  if (outcome.status === Status.FAILED) {
    const notes = `paused due to workflow failure: ${running.workflowId}: ${outcome.failure?.message?.slice(0, 1000)}`;
    changeState(record, { paused: true, notes });
  } else if (outcome.status === Status.TIMED_OUT) {
    changeState(record, { paused: true, notes: `paused due to workflow timeout: ${running.workflowId}` });
  }
}

function changeState({ definition, progress }: ScheduleRecord, change: schedule.IScheduleState): void {
  definition.state = { ...definition.state, ...change };
  progress.revision++;
}

export function mayAct({ state }: Definition): boolean {
  return !state.paused && (!state.limitedActions || int(state.remainingActions) > 0);
}

function buffer({ progress }: ScheduleRecord, action: DueAction): void {
  if (progress.buffer.length < MAX_BUFFERED) progress.buffer.push(action);
  else progress.counts.dropped++;
}

function turnSize({ policies }: Definition, overlap: enums.ScheduleOverlapPolicy): number {
  return (overlap || policies.overlapPolicy) === Overlap.ALLOW_ALL ? STARTS_PER_TURN : TIMES_PER_TURN;
}

/** Buffers the times that have come, and returns the first that it left. */
function collectDue(record: ScheduleRecord, timetable: Timetable, nowMs: number): number {
  const { progress, definition } = record;
  if (!mayAct(definition)) progress.cursorMs = Math.max(progress.cursorMs, nowMs);
  const overlap = Overlap.UNSPECIFIED;
  for (let left = turnSize(definition, overlap); ; left--) {
    const { nominalMs, dueMs, isUnfinished } = timetable.next(progress.cursorMs);
    // A time that is not in the future would ring again within the same turn of the event loop.
    if (dueMs > nowMs || left === 0) return Math.max(dueMs, nowMs + 1);
    progress.cursorMs = nominalMs;
    if (isUnfinished) return nowMs + 1;
    if (nowMs - dueMs > durationMs(definition.policies.catchupWindow)) progress.counts.missed++;
    else buffer(record, { nominalMs, dueMs, overlap, isManual: false });
  }
}

/** Backfills fill at most half of the buffer, and leave the rest for the times to come. */
function collectBackfills(record: ScheduleRecord, timetable: Timetable): void {
  const { progress, definition } = record;
  for (let count = 0; progress.buffer.length < MAX_BUFFERED / 2; count++) {
    const [backfill] = progress.backfills;
    if (!backfill || count >= turnSize(definition, backfill.overlap)) return;
    const { nominalMs, dueMs, isUnfinished } = timetable.next(backfill.afterMs);
    backfill.afterMs = nominalMs;
    if (nominalMs > backfill.untilMs) progress.backfills.shift();
    else if (!isUnfinished) buffer(record, { nominalMs, dueMs, overlap: backfill.overlap, isManual: true });
    if (isUnfinished) return;
  }
}

function takeActions(record: ScheduleRecord, nowMs: number, workflows: Workflows): void {
  const { progress, definition } = record;
  const policy = definition.policies.overlapPolicy ?? Overlap.SKIP;
  for (let isSettled = false; !isSettled;) {
    const { running } = progress;
    const allowed = progress.buffer.filter((action) => action.isManual || mayAct(definition));
    const { unwatched, next, waiting, skipped, stop } = decideOverlaps(allowed, running !== undefined, policy);
    progress.buffer = waiting;
    progress.counts.skipped += skipped;
    for (const action of unwatched) take(record, action, nowMs, workflows, false);
    if (next) progress.running = take(record, next, nowMs, workflows, true);
    if (running && stop === 'terminate') {
      workflows.terminate(record, running);
      recordOutcome(record, { status: Status.TERMINATED });
    } else if (running && stop === 'cancel' && !running.isCancelRequested) {
      workflows.cancel(record, running);
      running.isCancelRequested = true;
    }
    isSettled = progress.running !== undefined || progress.buffer.length === 0;
  }
}

function take(
  record: ScheduleRecord,
  action: DueAction,
  nowMs: number,
  workflows: Workflows,
  isWatched: boolean,
): Execution | undefined {
  const { progress, definition } = record;
  if (!action.isManual && !mayAct(definition)) return undefined;
  const execution = workflows.start(record, action, isWatched);
  if (!execution) return undefined;
  if (!action.isManual && definition.state.limitedActions) {
    changeState(record, { remainingActions: long(int(definition.state.remainingActions) - 1) });
  }
  progress.counts.taken++;
  const taken = { ...execution, dueMs: action.dueMs, takenMs: nowMs, status: Status.RUNNING };
  progress.recent = [...progress.recent, taken].slice(-RECENT_ACTIONS);
  return execution;
}
