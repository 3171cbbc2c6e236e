import type { Call } from '../../call.js';
import type { Context } from '../../context.js';
import type { Poller } from '../../matching/task.js';
import { optionalId, taskQueueName } from '../../protocol/checks.js';
import { QueueKind, QueueType } from '../../protocol/enums.js';
import { failedPrecondition, invalidArgument } from '../../protocol/errors.js';
import type { api, enums } from '../../protocol/proto.js';
import { dispatch } from '../../runs/dispatch.js';

const MIN_POLL_MS = 2000;

async function poll(
  context: Context,
  request: api.IPollActivityTaskQueueRequest,
  call: Call,
  type: enums.TaskQueueType,
): Promise<object> {
  if (call.remainingMs === Infinity) throw invalidArgument('Context timeout is not set.');
  if (call.remainingMs < MIN_POLL_MS) throw failedPrecondition('Context timeout is too short.');
  const namespace = context.namespaces.require(request.namespace);
  const limit = request.taskQueueMetadata?.maxTasksPerSecond;
  const poller: Poller = {
    queue: { namespace: namespace.key, name: taskQueueName(request.taskQueue?.name), type },
    isSticky: type === QueueType.WORKFLOW && request.taskQueue?.kind === QueueKind.STICKY,
    identity: optionalId(request.identity, 'Identity'),
    workerInstanceKey: optionalId(request.workerInstanceKey, 'WorkerInstanceKey'),
    headers: call.headers,
    deploymentOptions: request.deploymentOptions,
    versionCapabilities: request.workerVersionCapabilities,
    maxTasksPerSecond: limit ? (limit.value ?? 0) : undefined,
  };
  return (await context.matching.poll(poller, call)) ?? {};
}

export function pollWorkflowTaskQueue(
  context: Context,
  request: api.IPollWorkflowTaskQueueRequest,
  call: Call,
): Promise<api.IPollWorkflowTaskQueueResponse> {
  return poll(context, request, call, QueueType.WORKFLOW);
}

export function pollActivityTaskQueue(
  context: Context,
  request: api.IPollActivityTaskQueueRequest,
  call: Call,
): Promise<api.IPollActivityTaskQueueResponse> {
  return poll(context, request, call, QueueType.ACTIVITY);
}

export function pollNexusTaskQueue(
  context: Context,
  request: api.IPollNexusTaskQueueRequest,
  call: Call,
): Promise<api.IPollNexusTaskQueueResponse> {
  context.workers.record(context.namespaces.require(request.namespace).key, request.workerHeartbeat);
  return poll(context, request, call, QueueType.NEXUS);
}

/** What waited for this worker in particular goes to the others at once. */
export function shutdownWorker(context: Context, request: api.IShutdownWorkerRequest): api.IShutdownWorkerResponse {
  const { matching, runs, queries } = context;
  const namespace = context.namespaces.require(request.namespace);
  context.workers.record(namespace.key, request.workerHeartbeat && [request.workerHeartbeat]);
  matching.endPolls(namespace.key, request.workerInstanceKey ?? '');
  for (const { kind, owner, item } of matching.closeSticky(namespace.key, request.stickyTaskQueue ?? '')) {
    const run = runs.byKey(owner);
    if (kind === 'query') queries.get(owner, item)?.wake?.();
    else if (run) dispatch(context, run, 'workflow', item);
  }
  return {};
}
