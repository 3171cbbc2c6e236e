import type { Context } from '../../context.js';
import { ensureTask } from '../../execution/finish-transition.js';
import { attachStart } from '../../execution/lifecycle/options.js';
import { recordSignal, signal } from '../../execution/messages/signals.js';
import { checkBlob, checkUserMetadata } from '../../execution/sizes.js';
import { startOptions } from '../../execution/lifecycle/start-options.js';
import { skippingConfig, skippingConfigMessage } from '../../execution/time/time-skipping.js';
import { checkedOverride, overrideMessage } from '../../execution/versioning/overrides.js';
import { startTask } from '../../execution/workflow-tasks/workflow-tasks.js';
import { checkedCallbacks } from '../../nexus/callbacks.js';
import { checkedDurationMs, checkedLinks, optionalId, requiredId } from '../../protocol/checks.js';
import { ConflictPolicy, EventType, NamespaceState, QueueType, ReusePolicy } from '../../protocol/enums.js';
import { failedPrecondition, invalidArgument } from '../../protocol/errors.js';
import type { api, enums } from '../../protocol/proto.js';
import { worldOf } from '../../runs/world.js';
import { eventLink, requestLink } from '../../runs/links.js';
import { mayTakeFirstTask } from '../../runs/routing.js';
import { hasSeenStart, startRun, usesExisting, type StartPlan } from '../../runs/start-run.js';
import { workflowTaskReply } from '../../runs/task-replies.js';
import type { Run } from '../../storage/run-rows.js';
import { claimedVersion } from '../../versioning/version.js';

type Request = api.IStartWorkflowExecutionRequest;

function policiesOf(
  request: Request,
  usual: enums.WorkflowIdConflictPolicy,
): Pick<StartPlan, 'reusePolicy' | 'conflictPolicy'> {
  const { workflowIdReusePolicy: reuse, workflowIdConflictPolicy: conflict } = request;
  if (reuse === ReusePolicy.TERMINATE_IF_RUNNING) {
    if (!conflict)
      return { reusePolicy: ReusePolicy.ALLOW_DUPLICATE, conflictPolicy: ConflictPolicy.TERMINATE_EXISTING };
    throw invalidArgument(
      'Invalid WorkflowIDReusePolicy: WORKFLOW_ID_REUSE_POLICY_TERMINATE_IF_RUNNING cannot be used together with a WorkflowIDConflictPolicy',
    );
  }
  if (reuse === ReusePolicy.REJECT_DUPLICATE && conflict === ConflictPolicy.TERMINATE_EXISTING) {
    throw invalidArgument(
      'Invalid WorkflowIDReusePolicy: WORKFLOW_ID_REUSE_POLICY_REJECT_DUPLICATE cannot be used together with WorkflowIdConflictPolicy WORKFLOW_ID_CONFLICT_POLICY_TERMINATE_EXISTING',
    );
  }
  return { reusePolicy: reuse || ReusePolicy.ALLOW_DUPLICATE, conflictPolicy: conflict || usual };
}

export function planStart(
  context: Context,
  request: Request,
  usualPolicy: enums.WorkflowIdConflictPolicy = ConflictPolicy.FAIL,
): StartPlan {
  const { settings } = context;
  const namespace = context.namespaces.require(request.namespace);
  if (namespace.state === NamespaceState.DEPRECATED) {
    throw failedPrecondition(`Namespace ${namespace.name} is deprecated, and takes no new workflows.`);
  }
  const { continuedFailure, lastCompletionResult, userMetadata, onConflictOptions } = request;
  const workflowId = requiredId(request.workflowId, 'WorkflowId');
  const delayMs = checkedDurationMs(request.workflowStartDelay, 'WorkflowStartDelaySeconds');
  if (delayMs && request.cronSchedule)
    throw invalidArgument('CronSchedule and WorkflowStartDelay may not be used together.');
  if (onConflictOptions?.attachCompletionCallbacks && !onConflictOptions.attachRequestId) {
    throw invalidArgument(
      'attaching callbacks requires attaching the request ID: set OnConflictOptions.AttachRequestId',
    );
  }
  checkBlob(request.input, settings);
  checkUserMetadata(userMetadata, settings);
  const completionCallbacks = checkedCallbacks(request.completionCallbacks, settings);
  const options = startOptions(worldOf(context, namespace), request);
  const queue = { namespace: namespace.key, name: options.taskQueue!.name!, type: QueueType.WORKFLOW };
  return {
    namespace,
    requestId: optionalId(request.requestId, 'RequestId') || context.newId(),
    ...policiesOf(request, usualPolicy),
    delayMs,
    extras: { userMetadata, links: checkedLinks(request.links, completionCallbacks) },
    started: {
      versioningOverride: overrideMessage(checkedOverride(context.versioning, queue, request.versioningOverride)),
      workflowId,
      identity: optionalId(request.identity, 'Identity'),
      continuedFailure,
      lastCompletionResult,
      completionCallbacks,
      timeSkippingConfig: skippingConfigMessage(skippingConfig(request.timeSkippingConfig)),
      timeSkippingStatePropagation: request.timeSkippingStatePropagation,
      ...options,
    },
  };
}

export function startResponse(
  { namespace, requestId }: StartPlan,
  { head, parts }: Run,
): api.IStartWorkflowExecutionResponse {
  return {
    runId: head.runId,
    firstExecutionRunId: head.firstRunId,
    started: head.startRequestId === requestId,
    status: head.status,
    link: parts.attachedRequests.has(requestId)
      ? requestLink(namespace.name, head, requestId, EventType.WORKFLOW_EXECUTION_OPTIONS_UPDATED)
      : eventLink(namespace.name, head, 1, EventType.WORKFLOW_EXECUTION_STARTED),
  };
}

export function startWorkflowExecution(context: Context, request: Request): api.IStartWorkflowExecutionResponse {
  const { runs, settings } = context;
  const plan = planStart(context, request);
  const current = runs.find(plan.namespace.key, plan.started.workflowId);
  if (current && hasSeenStart(current, plan.requestId)) return repeatedStart(context, plan, current, request);
  if (current && usesExisting(current, plan)) {
    const { requestId, started, extras } = plan;
    const attached = { ...request, requestId, completionCallbacks: started.completionCallbacks, links: extras?.links };
    if (request.onConflictOptions) runs.change(current, (t) => attachStart(t, attached));
    return startResponse(plan, current);
  }
  const version = claimedVersion({ deploymentOptions: request.eagerWorkerDeploymentOptions });
  const isEager =
    Boolean(request.requestEagerExecution) &&
    settings.eagerStart &&
    !plan.delayMs &&
    !request.cronSchedule &&
    mayTakeFirstTask(context, plan, version);
  const eagerPlan = isEager ? { ...plan, started: { eagerExecutionAccepted: true, ...plan.started } } : plan;
  const { run, result: task } = startRun(context, eagerPlan, current, (t) => {
    if (!isEager) return undefined;
    ensureTask(t);
    return startTask(t, plan.started.identity ?? '', plan.requestId, version);
  });
  const eagerWorkflowTask = task && workflowTaskReply(context, run, { task, messages: [] }, { isPartial: false });
  return { eagerWorkflowTask, ...startResponse(plan, run) };
}

/** The first reply may have been lost with the task in it. */
function repeatedStart(
  context: Context,
  plan: StartPlan,
  run: Run,
  request: Request,
): api.IStartWorkflowExecutionResponse {
  const { task } = run.head;
  const started =
    request.requestEagerExecution && task?.started?.requestId === plan.requestId ? task.started : undefined;
  const eagerWorkflowTask =
    task &&
    started &&
    workflowTaskReply(context, run, { task: { ...task, started }, messages: [] }, { isPartial: false });
  return { eagerWorkflowTask, ...startResponse(plan, run) };
}

export function signalWithStartWorkflowExecution(
  context: Context,
  request: api.ISignalWithStartWorkflowExecutionRequest,
): api.ISignalWithStartWorkflowExecutionResponse {
  const { runs } = context;
  const plan = planStart(context, request, ConflictPolicy.USE_EXISTING);
  if (plan.conflictPolicy === ConflictPolicy.FAIL) {
    throw invalidArgument(
      'Invalid WorkflowIDConflictPolicy: WORKFLOW_ID_CONFLICT_POLICY_FAIL is not supported for this operation.',
    );
  }
  checkBlob(request.signalInput, context.settings);
  const { requestId } = plan;
  const { signalInput: input, identity, header } = request;
  const signaled = { signalName: requiredId(request.signalName, 'SignalName'), input, identity, header, requestId };
  const extras = { links: plan.extras?.links };
  let run = runs.find(plan.namespace.key, plan.started.workflowId);
  const isRepeat = run && (hasSeenStart(run, requestId) || run.parts.signalRequests.has(requestId));
  if (!run || !(isRepeat || usesExisting(run, plan))) {
    run = startRun(context, plan, run, (t) => recordSignal(t, signaled, extras)).run;
  } else if (!isRepeat) {
    runs.change(run, (t) => {
      signal(t, signaled, extras);
      // Unlike a plain signal, this one cuts a start delay short.
      t.head.isDelayed = undefined;
    });
  }
  const { runId, firstExecutionRunId, started } = startResponse(plan, run);
  const signalLink = requestLink(plan.namespace.name, run.head, requestId, EventType.WORKFLOW_EXECUTION_SIGNALED);
  return { runId, firstExecutionRunId, started, signalLink };
}
