import type { Call } from '../../call.js';
import type { Context } from '../../context.js';
import { checkBlob } from '../../execution/sizes.js';
import { isOpen } from '../../execution/state.js';
import { admitUpdate, attachToUpdate, knowsUpdate } from '../../execution/messages/updates.js';
import { checkedCallbacks } from '../../nexus/callbacks.js';
import { checkedLinks, optionalId } from '../../protocol/checks.js';
import { toAny } from '../../protocol/codec.js';
import { ConflictPolicy, UpdateStage } from '../../protocol/enums.js';
import { Code, invalidArgument, notFound, permissionDenied, ServiceError, unavailable } from '../../protocol/errors.js';
import { type api, type enums, errordetails, failure, type update } from '../../protocol/proto.js';
import { requireRun } from '../../runs/lookup.js';
import { hasSeenStart, startRun, usesExisting } from '../../runs/start-run.js';
import { awaitUpdate } from '../../runs/update-waits.js';
import type { Run } from '../../storage/run-rows.js';
import { planStart, startResponse } from './starts.js';

interface CheckedUpdate {
  readonly updateId: string;
  readonly requestId?: string | null;
  readonly request: update.IRequest;
  readonly stage: enums.UpdateWorkflowExecutionLifecycleStage;
}

function checkedUpdate(
  { settings, newId }: Context,
  { request, waitPolicy }: api.IUpdateWorkflowExecutionRequest,
): CheckedUpdate {
  if (!request?.meta) throw invalidArgument('Update meta is not set on request.');
  if (!request.input) throw invalidArgument('Update input is not set on request.');
  if (!request.input.name) throw invalidArgument('Update name is not set on request.');
  checkBlob(request.input.args, settings);
  const stage = waitPolicy?.lifecycleStage || UpdateStage.COMPLETED;
  if (stage === UpdateStage.ADMITTED) {
    throw permissionDenied(
      'UpdateWorkflowExecution issued asynchronously and waiting on update admitted is not supported.',
    );
  }
  const updateId = optionalId(request.meta.updateId, 'UpdateId') || newId();
  const completionCallbacks = checkedCallbacks(request.completionCallbacks, settings);
  const links = checkedLinks(request.links, completionCallbacks);
  const meta = { updateId, identity: request.meta.identity };
  return { updateId, requestId: request.requestId, stage, request: { ...request, meta, completionCallbacks, links } };
}

function send({ runs }: Context, run: Run, { updateId, request }: CheckedUpdate): void {
  if (!knowsUpdate(run, updateId)) return runs.change(run, (t) => admitUpdate(t, updateId, request));
  const isUnderWay = isOpen(run.head) && !run.parts.updates.get(updateId)?.completedId;
  if (isUnderWay && request.completionCallbacks?.length) runs.change(run, (t) => attachToUpdate(t, updateId, request));
}

export function updateWorkflowExecution(
  context: Context,
  request: api.IUpdateWorkflowExecutionRequest,
  call: Call,
): Promise<api.IUpdateWorkflowExecutionResponse> {
  const update = checkedUpdate(context, request);
  const run = requireRun(context, request.namespace, request.workflowExecution);
  if (request.firstExecutionRunId && request.firstExecutionRunId !== run.head.firstRunId)
    throw notFound('workflow execution not found');
  send(context, run, update);
  return awaitUpdate(context, call, run, update, update.stage);
}

export function pollWorkflowExecutionUpdate(
  context: Context,
  request: api.IPollWorkflowExecutionUpdateRequest,
  call: Call,
): Promise<api.IPollWorkflowExecutionUpdateResponse> {
  if (!request.updateRef) throw invalidArgument('UpdateRef is not set on request.');
  const run = requireRun(context, request.namespace, request.updateRef.workflowExecution);
  const updateId = request.updateRef.updateId ?? '';
  if (!knowsUpdate(run, updateId)) throw notFound(`update "${updateId}" not found`);
  return awaitUpdate(context, call, run, { updateId }, request.waitPolicy?.lifecycleStage ?? UpdateStage.UNSPECIFIED);
}

/** Reports `error` as the failure of the start (0) or the update (1), and the other as aborted. */
function blame(error: unknown, at: 0 | 1): unknown {
  if (!(error instanceof ServiceError)) return error;
  const aborted = {
    code: Code.ABORTED,
    message: 'Operation was aborted.',
    details: [toAny(failure.MultiOperationExecutionAborted, {})],
  };
  const failed = { code: error.code, message: error.message, details: error.detail ? [error.detail] : [] };
  const statuses = at === 0 ? [failed, aborted] : [aborted, failed];
  return new ServiceError(
    error.code,
    'Update-with-Start could not be executed.',
    toAny(errordetails.MultiOperationExecutionFailure, { statuses }),
  );
}

function step<Value>(at: 0 | 1, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw blame(error, at);
  }
}

function checkPair(
  namespace: string,
  start: api.IStartWorkflowExecutionRequest,
  update: api.IUpdateWorkflowExecutionRequest,
): void {
  const problems: [0 | 1, unknown, string][] = [
    [0, start.namespace && start.namespace !== namespace, "Operation namespace did not match request's namespace."],
    [0, start.cronSchedule, 'CronSchedule is not allowed.'],
    [0, start.requestEagerExecution, 'RequestEagerExecution is not supported.'],
    [0, start.workflowStartDelay, 'WorkflowStartDelay is not supported.'],
    [1, update.namespace && update.namespace !== namespace, "Operation namespace did not match request's namespace."],
    [1, update.firstExecutionRunId, 'FirstExecutionRunId is not allowed.'],
    [1, update.workflowExecution?.runId, 'RunId is not allowed.'],
    [
      1,
      update.workflowExecution?.workflowId !== start.workflowId,
      'WorkflowId is not consistent with previous operation(s).',
    ],
  ];
  const problem = problems.find(([, isPresent]) => isPresent);
  if (problem) throw blame(invalidArgument(problem[2]), problem[0]);
}

/** Update-with-start, the only sequence that Temporal allows. */
export async function executeMultiOperation(
  context: Context,
  request: api.IExecuteMultiOperationRequest,
  call: Call,
): Promise<api.IExecuteMultiOperationResponse> {
  const { name: namespace, key } = context.namespaces.require(request.namespace);
  const [first, second, ...more] = request.operations ?? [];
  const { startWorkflow } = first ?? {};
  const { updateWorkflow } = second ?? {};
  if (!startWorkflow || !updateWorkflow || more.length > 0)
    throw invalidArgument('Operations have to be exactly [Start, Update].');
  const plan = step(0, () => planStart(context, { ...startWorkflow, namespace }));
  const update = step(1, () => checkedUpdate(context, updateWorkflow));
  checkPair(namespace, startWorkflow, updateWorkflow);

  const current = context.runs.find(key, plan.started.workflowId);
  const replaces = current && isOpen(current.head) && plan.conflictPolicy === ConflictPolicy.TERMINATE_EXISTING;
  // An update that a closed run left unfinished is no reason to stay with that run.
  const hasUpdate = (run: Run): boolean =>
    isOpen(run.head) ? knowsUpdate(run, update.updateId) : Boolean(run.parts.updates.get(update.updateId)?.completedId);
  const isRepeat = current && (hasSeenStart(current, plan.requestId) || (hasUpdate(current) && !replaces));
  const existing = current && (isRepeat || step(0, () => usesExisting(current, plan))) ? current : undefined;
  const run = step(1, () => {
    if (!existing) return startRun(context, plan, current, (t) => admitUpdate(t, update.updateId, update.request)).run;
    send(context, existing, update);
    return existing;
  });
  const started = startResponse(plan, run);
  try {
    const updated = await awaitUpdate(context, call, run, update, update.stage);
    return { responses: [{ startWorkflow: started }, { updateWorkflow: updated }] };
  } catch (error) {
    // The run that it joined has closed first. Sent again, it starts a new one.
    const hasMissed = !started.started && error instanceof ServiceError && error.code === Code.NOT_FOUND;
    throw blame(hasMissed ? unavailable(error.message) : error, 1);
  }
}
