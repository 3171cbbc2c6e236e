import type { Call } from '../call.js';
import type { Context } from '../context.js';
import { addressOf, isOpen } from '../execution/state.js';
import type { Transition } from '../execution/transition.js';
import { UNFINISHED_UPDATE } from '../execution/messages/updates.js';
import { EventType, UpdateStage } from '../protocol/enums.js';
import { Code, ServiceError, unavailable } from '../protocol/errors.js';
import type { api, enums, update } from '../protocol/proto.js';
import type { Run } from '../storage/run-rows.js';
import { requestLink } from './links.js';
import { namespaceName } from './lookup.js';

type Stage = enums.UpdateWorkflowExecutionLifecycleStage;
type Progress = { stage: Stage; outcome?: update.IOutcome | null; acceptedId?: number };

function progressOf({ runs }: Context, run: Run | undefined, id: string, t?: Transition): Progress | ServiceError {
  const { acceptedId, completedId } = run?.parts.updates.get(id) ?? {};
  for (const effect of t?.effects ?? []) {
    if (effect.type !== 'updateEnded' || effect.id !== id) continue;
    return effect.result instanceof ServiceError
      ? effect.result
      : { stage: UpdateStage.COMPLETED, outcome: effect.result, acceptedId };
  }
  if (!run || !(run.parts.updates.has(id) || run.waitingUpdates.has(id)))
    return unavailable('workflow update was aborted');
  if (completedId) {
    const { outcome } = runs.histories.event(run.key, completedId).workflowExecutionUpdateCompletedEventAttributes!;
    return { stage: UpdateStage.COMPLETED, outcome, acceptedId };
  }
  if (!isOpen(run.head)) return { stage: UpdateStage.COMPLETED, outcome: UNFINISHED_UPDATE, acceptedId };
  return { stage: acceptedId ? UpdateStage.ACCEPTED : UpdateStage.ADMITTED, acceptedId };
}

/** Waits for the update to reach `stage`. A long wait ends with the stage reached so far, and the caller asks again. */
export async function awaitUpdate(
  context: Context,
  call: Call,
  run: Run,
  { updateId, requestId }: { updateId: string; requestId?: string | null },
  stage: Stage,
): Promise<api.IUpdateWorkflowExecutionResponse> {
  const { runs, settings, skippingClock } = context;
  const workflowExecution = addressOf(run.head);
  const namespace = namespaceName(context, run);
  const hasTime = call.remainingMs > settings.historyPollMs;
  let progress!: Progress | ServiceError;
  let endSkipping: (() => void) | undefined;
  const isReached = await runs.until(call, run.key, Math.min(settings.historyPollMs, call.remainingMs), (now, t) => {
    progress = progressOf(context, now, updateId, t);
    if (progress instanceof ServiceError || progress.stage >= stage) return true;
    if (progress.acceptedId) endSkipping ??= skippingClock?.skipWhileWaiting();
    return undefined;
  });
  endSkipping?.();
  if (progress instanceof ServiceError) throw progress;
  if (!isReached && !hasTime) throw new ServiceError(Code.DEADLINE_EXCEEDED, 'context deadline exceeded');
  const { acceptedId, outcome } = progress;
  const link = outcome?.failure
    ? { workflow: { namespace, ...workflowExecution, reason: 'Update rejected' } }
    : acceptedId
      ? requestLink(namespace, workflowExecution, requestId ?? '', EventType.WORKFLOW_EXECUTION_UPDATE_ACCEPTED)
      : undefined;
  return { updateRef: { workflowExecution, updateId }, stage: progress.stage, outcome, link };
}
