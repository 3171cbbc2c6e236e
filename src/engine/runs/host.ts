// Connects the runs to the rest of the engine.
import type { Context } from '../context.js';
import type { Effect } from '../execution/effects.js';
import { workInFlight } from '../execution/time/time-skipping.js';
import { deliverCallbacks } from '../nexus/callbacks.js';
import type { Run } from '../storage/run-rows.js';
import { executionInfo } from './describe.js';
import { dispatch, withdraw } from './dispatch.js';
import { cancelExternal, closeRelatives, signalExternal, startChild } from './related-runs.js';
import { keepUntilRetention, syncAlarm } from './run-alarms.js';
import type { RunHost } from './runs.js';
import { startNextRun } from './start-run.js';
import { worldOf } from './world.js';

/** `context` is a function because the runs are themselves part of it. */
export function runHost(context: () => Context): RunHost {
  return {
    world: (key) => worldOf(context(), context().namespaces.byKey(key)!),
    apply: (run, effect) => apply(context(), run, effect),
    beforeSave(run, needsListing) {
      const { visibility, skippingClock } = context();
      syncAlarm(context(), run);
      skippingClock?.setWork(`run ${run.key}`, workInFlight(run));
      if (needsListing) visibility.recordWorkflow(run.head.namespace, run.key, executionInfo(run));
    },
  };
}

function apply(context: Context, run: Run, effect: Effect): void {
  switch (effect.type) {
    case 'dispatch':
      return dispatch(context, run, effect.kind, effect.item);
    case 'withdraw':
      return withdraw(context, run, effect.kind, effect.item);
    case 'startChild':
      return startChild(context, run, effect);
    case 'signalExternal':
      return signalExternal(context, run, effect);
    case 'cancelExternal':
      return cancelExternal(context, run, effect);
    case 'startNextRun':
      return startNextRun(context, run, effect);
    case 'updateEnded':
      return deliverCallbacks(context, run, effect);
    case 'closed':
      closeRelatives(context, run, effect.event);
      deliverCallbacks(context, run, effect);
      return keepUntilRetention(context, run);
  }
}
