// An open run has one alarm, for whatever comes due next. A closed run has one for the end of its retention.
import type { Context } from '../context.js';
import { terminate } from '../execution/lifecycle/close.js';
import { advance, nextDeadlineMs } from '../execution/time/deadlines.js';
import { isOpen } from '../execution/state.js';
import type { Run } from '../storage/run-rows.js';

const RUN_ALARM = 'run';
export const RETENTION_ALARM = 'retention';
const RUNS_PER_PURGE = 200;

export function watchRunAlarms(context: Context): void {
  const { alarms, runs, namespaces } = context;
  alarms.on(RUN_ALARM, (key) => {
    const run = runs.byKey(key);
    if (!run) return;
    runs.change(run, (t) => {
      t.head.alarmMs = undefined;
      advance(t);
    });
  });
  alarms.on(RETENTION_ALARM, (key) => {
    const run = runs.byKey(key);
    if (run) deleteRun(context, run);
  });
  namespaces.onPurge((namespace) => {
    const keys = runs.keysIn(namespace.key, RUNS_PER_PURGE);
    for (const key of keys) deleteRun(context, runs.byKey(key)!);
    return keys.length > 0;
  });
}

export function syncAlarm({ alarms, skippingClock }: Context, run: Run): void {
  const dueMs = nextDeadlineMs(run);
  const setMs = run.head.alarmMs ?? Infinity;
  // An alarm that is too early is left alone: it costs one idle wake-up, while moving it would cost a write for every
  // task. Under the test clock it is moved, because that clock would skip to it.
  if (dueMs === setMs || (dueMs > setMs && isOpen(run.head) && !skippingClock)) return;
  run.head.alarmMs = dueMs < Infinity ? dueMs : undefined;
  if (dueMs < Infinity) alarms.set(RUN_ALARM, run.key, dueMs);
  else alarms.clear(RUN_ALARM, run.key);
}

export function keepUntilRetention({ alarms, clock, namespaces }: Context, run: Run): void {
  alarms.set(RETENTION_ALARM, run.key, clock.nowMs() + namespaces.byKey(run.head.namespace)!.retentionMs);
}

/** Removes every trace of a run. One that is still open is terminated first, so that its relatives hear of it. */
export function deleteRun(context: Context, run: Run): void {
  const { alarms, runs, visibility, store, skippingClock } = context;
  if (isOpen(run.head)) {
    runs.change(run, (t) => terminate(t, { reason: 'Delete workflow execution', identity: 'history-service' }));
  }
  runs.remove(run);
  visibility.removeWorkflow(run.key);
  alarms.clear(RUN_ALARM, run.key);
  alarms.clear(RETENTION_ALARM, run.key);
  skippingClock?.setWork(`run ${run.key}`, 0);
  store.releaseSpace();
}
