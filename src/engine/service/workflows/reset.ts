import type { Context } from '../../context.js';
import { terminate } from '../../execution/lifecycle/close.js';
import { updateOptions } from '../../execution/lifecycle/options.js';
import { forkHistory, reapply, reapplyEnd, type Reapplied } from '../../execution/lifecycle/reset.js';
import { recordSignal } from '../../execution/messages/signals.js';
import { newHead } from '../../execution/lifecycle/start.js';
import { isOpen } from '../../execution/state.js';
import type { Transition } from '../../execution/transition.js';
import { requiredId } from '../../protocol/checks.js';
import { unprefixed } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import { type api, enums } from '../../protocol/proto.js';
import { int } from '../../protocol/scalars.js';
import { requireRun } from '../../runs/lookup.js';
import { RESETTER, tellOfEndedChildren } from '../../runs/related-runs.js';
import { bufferedEvents } from '../../execution/incoming.js';
import type { Run } from '../../storage/run-rows.js';

const Exclude = unprefixed(enums.ResetReapplyExcludeType, 'RESET_REAPPLY_EXCLUDE_TYPE');
const Reapply = unprefixed(enums.ResetReapplyType, 'RESET_REAPPLY_TYPE');

function wantedBy({
  resetReapplyExcludeTypes: excluded,
  resetReapplyType: type,
}: api.IResetWorkflowExecutionRequest): Reapplied {
  return {
    signals: type !== Reapply.NONE && !excluded?.includes(Exclude.SIGNAL),
    updates: type !== Reapply.NONE && type !== Reapply.SIGNAL && !excluded?.includes(Exclude.UPDATE),
  };
}

export function resetWorkflowExecution(
  context: Context,
  request: api.IResetWorkflowExecutionRequest,
): api.IResetWorkflowExecutionResponse {
  const { runs, clock } = context;
  const requestId = requiredId(request.requestId, 'RequestId');
  const base = requireRun(context, request.namespace, request.workflowExecution);
  const { namespace, workflowId, runId: baseRunId, nextEventId } = base.head;
  const current = runs.find(namespace, workflowId);
  if (current?.head.startRequestId === requestId) return { runId: current.head.runId };
  const finishId = int(request.workflowTaskFinishEventId);
  if (finishId <= 1 || finishId >= nextEventId) {
    throw invalidArgument('Workflow task finish ID must be > 1 && <= workflow last event ID.');
  }

  const kept = [...runs.histories.events(base.key, 1, finishId)];
  const runId = runs.newRunId();
  const reason = request.reason ?? '';
  const head = newHead(
    { namespace, runId, startRequestId: requestId },
    kept[0]!.workflowExecutionStartedEventAttributes!,
    clock.nowMs(),
  );
  const { run } = runs.create(head, (t) => {
    forkHistory(t, kept, { baseRunId, reason });
    reapplyLaterEvents(context, t, base, finishId, wantedBy(request));
    for (const { signalWorkflow: signal, updateWorkflowOptions: options } of request.postResetOperations ?? []) {
      if (signal)
        recordSignal(t, {
          ...signal,
          signalName: requiredId(signal.signalName, 'SignalName'),
          identity: request.identity,
        });
      if (options) updateOptions(t, options.workflowExecutionOptions ?? {}, options.updateMask, request.identity);
    }
  });
  runs.change(base, (t) => void (t.head.resetRunId = runId));
  if (current && isOpen(current.head)) {
    runs.change(current, (t) => {
      t.head.resetRunId = runId;
      terminate(t, { reason, identity: RESETTER });
    });
  }
  if (isOpen(run.head)) tellOfEndedChildren(context, run);
  return { runId };
}

/** Goes through the rest of the base run, and through the runs that continued it. */
function reapplyLaterEvents({ runs }: Context, t: Transition, base: Run, finishId: number, wanted: Reapplied): void {
  for (let run: Run | undefined = base; run;) {
    const { namespace, workflowId, nextEventId, nextRunId }: Run['head'] = run.head;
    for (const event of [
      ...runs.histories.events(run.key, run === base ? finishId : 1, nextEventId),
      ...bufferedEvents(run),
    ]) {
      reapply(t, event, wanted);
      if (run === base) reapplyEnd(t, event);
    }
    run = nextRunId ? runs.find(namespace, workflowId, nextRunId) : undefined;
  }
}
