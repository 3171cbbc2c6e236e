// Stores standalone activities, and keeps their queue, alarm, listing and callers in step with them.
import type { Context } from '../context.js';
import { attemptDeadlineMs, awaitsWorker } from '../execution/activities/attempts.js';
import type { NexusEnd } from '../execution/nexus/calls.js';
import type { Poller, Task } from '../matching/task.js';
import { deliverCallback } from '../nexus/callbacks.js';
import { optionalRunId, requiredId } from '../protocol/checks.js';
import { encode, unpack } from '../protocol/codec.js';
import { QueueType } from '../protocol/enums.js';
import { notFound } from '../protocol/errors.js';
import { activity, api, common } from '../protocol/proto.js';
import { ACTIVITIES, ActivityStatus } from '../visibility/kinds.js';
import { listInfo, outcomeOf, taskOf } from './describe.js';
import { advanced, started } from './lifecycle.js';
import { statusOf, type Standalone, type Worker } from './state.js';

/** The kind of both its tasks and its alarms. */
const KIND = 'standalone activity';
export const ACTIVITY_RETENTION_ALARM = 'standalone activity retention';
const PURGED_PER_ROUND = 200;

export function watchStandaloneActivities(context: Context): void {
  const { activities, alarms, clock, matching, namespaces } = context;
  alarms.on(KIND, (key) => {
    const state = activities.byKey(key);
    if (state) saveActivity(context, state, advanced(state, clock.nowMs()));
  });
  alarms.on(ACTIVITY_RETENTION_ALARM, (key) => deleteActivity(context, key));
  namespaces.onPurge(({ key }) => {
    const some = activities.someIn(key, PURGED_PER_ROUND);
    for (const state of some) deleteActivity(context, state.key);
    return some.length > 0;
  });
  matching.onStart(KIND, ({ owner }, poller) => {
    const state = activities.byKey(owner);
    return state && isQueued(state) ? startAttempt(context, state, workerOf(poller)) : undefined;
  });
}

/** The activity that a request names. Without a run id, the latest of that id. */
export function requireActivity(
  { namespaces, activities }: Context,
  { namespace, activityId, runId }: api.IDeleteActivityExecutionRequest,
): Standalone {
  const { key } = namespaces.require(namespace);
  return found(activities.find(key, requiredId(activityId, 'ActivityId'), optionalRunId(runId)), activityId);
}

export function found(state: Standalone | undefined, id: string | null | undefined): Standalone {
  if (!state) throw notFound(`activity not found for ID: ${id}`);
  return state;
}

export function requestOf({ store }: Context, { key }: Standalone): api.IStartActivityExecutionRequest {
  const row = store.get<{ request: Buffer }>('SELECT request FROM standalone_activity_requests WHERE key = ?', key)!;
  return api.StartActivityExecutionRequest.decode(row.request);
}

export function linkTo({ namespaces }: Context, { namespace, id, runId }: Standalone): common.ILink {
  return { activity: { namespace: namespaces.byKey(namespace)!.name, activityId: id, runId } };
}

/** With `request.requestEagerExecution`, the caller gets the first attempt if no limit of the queue forbids it. */
export function createActivity(
  context: Context,
  fields: Omit<Standalone, 'key'>,
  request: api.IStartActivityExecutionRequest,
): { state: Standalone; task?: api.IPollActivityTaskQueueResponse } {
  const { activities, matching, settings, store } = context;
  const state = { ...fields, key: activities.newKey(fields.namespace, fields.id) };
  const bytes = encode(api.StartActivityExecutionRequest, request);
  store.run('INSERT INTO standalone_activity_requests VALUES (?, ?)', state.key, bytes);
  if (
    request.requestEagerExecution &&
    settings.eagerActivities &&
    isQueued(state) &&
    matching.mayBypass(queueTask(state))
  ) {
    return { state, task: startAttempt(context, state, { identity: request.identity ?? '' }) };
  }
  saveActivity(context, undefined, state);
  return { state };
}

export function saveActivity(context: Context, before: Standalone | undefined, changed: Standalone): void {
  const { activities, alarms, clock, matching, namespaces, skippingClock } = context;
  const state = { ...changed, transitions: changed.transitions + 1 };
  const { key, closed } = state;
  activities.put(state);
  if (!before?.transitions || listedAs(before) !== listedAs(state)) list(context, state);
  const dueMs = closed ? Infinity : attemptDeadlineMs(state);
  if (dueMs < Infinity) alarms.set(KIND, key, dueMs);
  else alarms.clear(KIND, key);
  skippingClock?.setWork(`${KIND} ${key}`, Number(isQueued(state) || state.started !== undefined));

  const wasQueued = before !== undefined && isQueued(before);
  // A worker that takes the task at once changes the activity again, so the state given here must not be used
  // afterwards.
  if (isQueued(state)) {
    if (!wasQueued || before.options !== state.options) matching.add(queueTask(state));
    return;
  }
  // Matching removes by itself the task that it is starting.
  if (wasQueued && !state.started) matching.remove(queueTask(state).id);
  if (!closed || before?.closed) return;
  alarms.set(ACTIVITY_RETENTION_ALARM, key, clock.nowMs() + namespaces.byKey(state.namespace)!.retentionMs);
  for (const callback of state.callbacks) {
    deliverCallback(context, unpack(common.Callback, callback), endOf(state), linkTo(context, state));
  }
}

export function deleteActivity(context: Context, key: number): void {
  const { activities, alarms, matching, skippingClock, store, visibility } = context;
  activities.remove(key);
  store.run('DELETE FROM standalone_activity_requests WHERE key = ?', key);
  visibility.remove(ACTIVITIES, key);
  matching.remove({ kind: KIND, owner: key, item: 0 });
  alarms.clear(KIND, key);
  alarms.clear(ACTIVITY_RETENTION_ALARM, key);
  skippingClock?.setWork(`${KIND} ${key}`, 0);
  store.releaseSpace();
}

function startAttempt(context: Context, waiting: Standalone, worker: Worker): api.IPollActivityTaskQueueResponse {
  const state = started(waiting, worker, context.newId(), context.clock.nowMs());
  saveActivity(context, waiting, state);
  return taskOf(state, context.namespaces.byKey(state.namespace)!, requestOf(context, state));
}

function workerOf({ identity, headers, deploymentOptions }: Poller): Worker {
  const { deploymentName, buildId } = deploymentOptions ?? {};
  return {
    identity,
    sdk: { name: String(headers?.['client-name'] ?? ''), version: String(headers?.['client-version'] ?? '') },
    deployment: deploymentName && buildId ? { deploymentName, buildId } : undefined,
  };
}

function isQueued(state: Standalone): boolean {
  return !state.closed && awaitsWorker(state);
}

function queueTask({ key, namespace, options }: Standalone): Task {
  return {
    id: { kind: KIND, owner: key, item: 0 },
    queue: { namespace, name: options.queue, type: QueueType.ACTIVITY },
    priority: options.priority,
  };
}

/** What a list shows and can change. */
function listedAs(state: Standalone): string {
  return `${statusOf(state)} ${state.firstScheduledMs} ${state.options.queue}`;
}

function list({ visibility }: Context, state: Standalone): void {
  visibility.record(ACTIVITIES, state.namespace, state.key, {
    id: state.id,
    runId: state.runId,
    type: state.type,
    taskQueue: state.options.queue,
    status: statusOf(state),
    startMs: state.createdMs,
    executionMs: state.firstScheduledMs,
    closeMs: state.closed?.ms,
    transitions: state.closed && state.transitions,
    searchAttributes: unpack(common.SearchAttributes, state.searchAttributes),
    info: encode(activity.ActivityExecutionListInfo, listInfo(state)),
  });
}

function endOf(state: Standalone): NexusEnd {
  const { result, failure: cause } = outcomeOf(state) ?? {};
  if (!cause) return { type: 'completed', result: result?.payloads?.[0] };
  return { type: statusOf(state) === ActivityStatus.CANCELED ? 'canceled' : 'failed', cause };
}
