import type { Context } from '../../context.js';
import type { Limits } from '../../matching/limits.js';
import type { QueueConfig, RateSetting } from '../../matching/queue-config.js';
import type { Queue } from '../../matching/queue.js';
import { figuresOf, pollersOf, statsOf, UNLIMITED_PER_SECOND, versionsOf } from '../../matching/statistics.js';
import type { QueueAddress } from '../../matching/task.js';
import { checkedPriority, optionalId, taskQueueName } from '../../protocol/checks.js';
import { QueueKind, QueueType, unprefixed } from '../../protocol/enums.js';
import { invalidArgument, unimplemented } from '../../protocol/errors.js';
import { enums, type api, type taskqueue } from '../../protocol/proto.js';
import { long, timestamp } from '../../protocol/scalars.js';
import { assignableBuilds } from '../../versioning/rules.js';
import { reachability } from '../../versioning/usage.js';
import { buildOf, isDeploymentVersion, versionOf } from '../../versioning/version.js';
import { queueVersioningInfo } from '../../versioning/views.js';

const MAX_WEIGHT_OVERRIDES = 1000;
const MAX_BUILDS_DESCRIBED = 200;
const MAX_BUILDS_FOR_REACHABILITY = 5;
const LimitSource = unprefixed(enums.RateLimitSource, 'RATE_LIMIT_SOURCE');

export function describeTaskQueue(
  context: Context,
  request: api.IDescribeTaskQueueRequest,
): api.IDescribeTaskQueueResponse {
  const address = addressOf(context, request.namespace, request.taskQueue?.name, request.taskQueueType);
  const isSticky = request.taskQueue?.kind === QueueKind.STICKY;
  if (request.apiMode === enums.DescribeTaskQueueMode.DESCRIBE_TASK_QUEUE_MODE_ENHANCED) {
    if (isSticky) throw invalidArgument('Enhanced DescribeTaskQueue is not valid for a sticky queue.');
    return { versionsInfo: describeByBuild(context, address, request) };
  }
  const queue = context.matching.queue(address, isSticky);
  const versions = versionsOf(context, queue);
  const effectiveRateLimit = effectiveLimit(queue.limits);
  return {
    pollers: pollersOf(context, queue),
    ...(request.reportStats && statsOf(context, queue, versions)),
    ...(request.reportConfig && { config: configMessage(queue.limits.config) }),
    ...(request.includeTaskQueueStatus && {
      taskQueueStatus: {
        backlogCountHint: long(figuresOf(context, queue, versions).waiting),
        ratePerSecond: effectiveRateLimit.requestsPerSecond,
      },
    }),
    versioningInfo: isSticky ? undefined : queueVersioningInfo(context.versioning.deployments.routing(address)),
    effectiveRateLimit,
  };
}

/** A queue is never split, so it is its own only partition. */
export function listTaskQueuePartitions(
  context: Context,
  request: api.IListTaskQueuePartitionsRequest,
): api.IListTaskQueuePartitionsResponse {
  const partitions = [{ key: addressOf(context, request.namespace, request.taskQueue?.name).name }];
  return { workflowTaskQueuePartitions: partitions, activityTaskQueuePartitions: partitions };
}

export function updateTaskQueueConfig(
  context: Context,
  request: api.IUpdateTaskQueueConfigRequest,
): api.IUpdateTaskQueueConfigResponse {
  const address = addressOf(context, request.namespace, request.taskQueue, request.taskQueueType);
  if (request.updateQueueConcurrencyLimit) throw unimplemented('Task queues have no concurrency limit.');
  const identity = optionalId(request.identity, 'Identity');
  const rate = (
    update: api.UpdateTaskQueueConfigRequest.IRateLimitUpdate | null | undefined,
  ): RateSetting | undefined => {
    if (!update) return undefined;
    const perSecond = update.rateLimit ? checkedRate(address, update.rateLimit.requestsPerSecond ?? 0) : undefined;
    return { perSecond, reason: optionalId(update.reason, 'Reason'), identity, updatedMs: context.clock.nowMs() };
  };
  const before = context.matching.queue(address).limits.config;
  const config = {
    queueRate: rate(request.updateQueueRateLimit) ?? before.queueRate,
    keyRate: rate(request.updateFairnessKeyRateLimitDefault) ?? before.keyRate,
    weights: changedWeights(before, request),
  };
  context.matching.configure(address, config);
  return { config: configMessage(config) };
}

function addressOf(
  { namespaces }: Context,
  namespace: string | null | undefined,
  name: string | null | undefined,
  type?: enums.TaskQueueType | null,
): QueueAddress {
  if (type && !Object.values(QueueType).includes(type)) throw invalidArgument(`Unknown task queue type ${type}.`);
  return { namespace: namespaces.require(namespace).key, name: taskQueueName(name), type: type || QueueType.WORKFLOW };
}

function checkedRate({ type }: QueueAddress, perSecond: number): number {
  if (type === QueueType.WORKFLOW) throw invalidArgument('Setting rate limit on workflow task queues is not allowed.');
  if (perSecond >= 0 && Number.isFinite(perSecond)) return perSecond;
  throw invalidArgument(`RequestsPerSecond must be a number that is not negative, not ${perSecond}.`);
}

function changedWeights(before: QueueConfig, request: api.IUpdateTaskQueueConfigRequest): QueueConfig['weights'] {
  const added = new Map(Object.entries(request.setFairnessWeightOverrides ?? {}));
  const removed = request.unsetFairnessWeightOverrides ?? [];
  const weights = new Map([...(before.weights ?? []), ...added]);
  for (const fairnessKey of [...added.keys(), ...removed]) {
    if (!fairnessKey) throw invalidArgument('fairness weight override key must not be empty');
    checkedPriority({ fairnessKey });
  }
  for (const [key, weight] of added) {
    if (weight > 0 && Number.isFinite(weight)) continue;
    throw invalidArgument(`invalid fairness weight for key "${key}": it must be greater than zero`);
  }
  for (const key of removed) {
    if (added.has(key)) throw invalidArgument(`fairness weight override key "${key}" is both set and unset`);
    weights.delete(key);
  }
  if (weights.size <= MAX_WEIGHT_OVERRIDES) return [...weights];
  throw invalidArgument(`a task queue has at most ${MAX_WEIGHT_OVERRIDES} fairness weight overrides`);
}

function configMessage({ queueRate, keyRate, weights = [] }: QueueConfig): taskqueue.ITaskQueueConfig {
  const rate = (setting: RateSetting | undefined): taskqueue.IRateLimitConfig | undefined =>
    setting && {
      rateLimit: setting.perSecond === undefined ? undefined : { requestsPerSecond: setting.perSecond },
      metadata: { reason: setting.reason, updateIdentity: setting.identity, updateTime: timestamp(setting.updatedMs) },
    };
  return {
    queueRateLimit: rate(queueRate),
    fairnessKeysRateLimitDefault: rate(keyRate),
    fairnessWeightOverrides: Object.fromEntries(weights),
  };
}

function effectiveLimit({ config, perSecond }: Limits): api.DescribeTaskQueueResponse.IEffectiveRateLimit {
  if (perSecond === undefined) return { requestsPerSecond: UNLIMITED_PER_SECOND, rateLimitSource: LimitSource.SYSTEM };
  const isWorkers = config.queueRate?.perSecond === undefined;
  return { requestsPerSecond: perSecond, rateLimitSource: isWorkers ? LimitSource.WORKER : LimitSource.API };
}

/** The older form of the description, which `temporal task-queue describe` uses. */
function describeByBuild(
  context: Context,
  address: QueueAddress,
  request: api.IDescribeTaskQueueRequest,
): Record<string, taskqueue.ITaskQueueVersionInfo> {
  const types = request.taskQueueTypes?.length ? request.taskQueueTypes : [QueueType.WORKFLOW, QueueType.ACTIVITY];
  const queues = [...new Set(types)].map((type) =>
    context.matching.queue(addressOf(context, request.namespace, address.name, type)),
  );
  const rules = context.versioning.rules.of(address.namespace, address.name);
  const { buildIds, unversioned, allActive } = request.versions ?? { buildIds: assignableBuilds(rules).slice(-1) };
  const limit = request.reportTaskReachability ? MAX_BUILDS_FOR_REACHABILITY : MAX_BUILDS_DESCRIBED;
  if ((buildIds?.length ?? 0) > limit) throw invalidArgument(`Too many build ids queried at once, limit: ${limit}`);
  // The API names a deployment's version where it expects a build id.
  const isKnown = (name: string): boolean => queues.some((queue) => context.versioning.serves(name, queue.address));
  const versions = new Set([
    ...(buildIds ?? []).map((name) => (isKnown(name) ? name : versionOf('', optionalId(name, 'BuildId')))),
    ...(unversioned ? [''] : []),
    ...(allActive ? queues.flatMap((queue) => activeVersions(context, queue)) : []),
  ]);
  const entries = [...versions].map((version) => {
    const name = isDeploymentVersion(version) ? version : buildOf(version);
    const typesInfo = queues.map((queue) => {
      const pollers = request.reportPollers ? pollersOf(context, queue, version) : undefined;
      const stats = request.reportStats ? statsOf(context, queue, [version]).stats : undefined;
      return [queue.address.type, { pollers, stats }] as const;
    });
    const taskReachability = request.reportTaskReachability
      ? reachability(context, address.namespace, address.name, rules, name)
      : undefined;
    return [name, { typesInfo: Object.fromEntries(typesInfo), taskReachability }] as const;
  });
  return Object.fromEntries(entries);
}

function activeVersions(context: Context, queue: Queue): string[] {
  return versionsOf(context, queue).filter((version) => {
    const { waiting, addedPerSecond } = figuresOf(context, queue, [version]);
    return !version || waiting + addedPerSecond > 0 || context.versioning.isPolled(queue.address, version);
  });
}
