// Activities that a client starts, with no workflow around them.
import type { Call } from '../../call.js';
import type { Context } from '../../context.js';
import { jitterMs, optionalId } from '../../protocol/checks.js';
import { invalidArgument } from '../../protocol/errors.js';
import { activity, type api } from '../../protocol/proto.js';
import { tokenFormat } from '../../protocol/tokens.js';
import {
  createActivity,
  deleteActivity,
  found,
  linkTo,
  requestOf,
  requireActivity,
  saveActivity,
} from '../../standalone/activities.js';
import {
  cancelRequested,
  controlled,
  paused,
  reset,
  resumed,
  terminated,
  updated,
  type Order,
} from '../../standalone/control.js';
import { callbacksOf, infoOf, optionsOf, outcomeOf } from '../../standalone/describe.js';
import { planActivity, usesExisting, withAttached } from '../../standalone/start.js';
import type { ControlName, Standalone } from '../../standalone/state.js';
import { ACTIVITIES } from '../../visibility/kinds.js';
import { readQuery } from '../../visibility/query.js';
import { countMatches } from '../../visibility/counts.js';
import { listPage } from '../../visibility/search.js';
import { pauseActivity, resetActivity, unpauseActivity, updateActivityOptions } from './control.js';

/** The run, and how many of its transitions the caller has seen. */
const POLL_TOKEN = tokenFormat('activity poll', ['string', 'number'], 'invalid long poll token');

export function startActivityExecution(
  context: Context,
  request: api.IStartActivityExecutionRequest,
): api.IStartActivityExecutionResponse {
  const planned = planActivity(context, request);
  const current = context.activities.find(planned.namespace, planned.id);
  const seenAt = current?.startRequestIds.indexOf(planned.startRequestIds[0]!) ?? -1;
  if (current && (seenAt >= 0 || usesExisting(current, request))) {
    const attached = seenAt < 0 && withAttached(context, current, planned, request.onConflictOptions);
    if (attached) saveActivity(context, current, attached);
    return { runId: current.runId, started: seenAt === 0, link: linkTo(context, current) };
  }
  const { state, task } = createActivity(context, planned, request);
  return { runId: state.runId, started: true, link: linkTo(context, state), eagerActivityTask: task };
}

/** Waits until the activity passes `test`, and gives it then; undefined if the poll's time runs out first. */
async function until(
  { activities, settings }: Context,
  call: Call,
  { key, id }: Standalone,
  test: (state: Standalone) => boolean,
): Promise<Standalone | undefined> {
  const state = found(await activities.until(call, key, call.pollMs(settings.activityPollMs), test), id);
  return test(state) ? state : undefined;
}

export async function describeActivityExecution(
  context: Context,
  request: api.IDescribeActivityExecutionRequest,
  call: Call,
): Promise<api.IDescribeActivityExecutionResponse> {
  let state: Standalone | undefined = requireActivity(context, request);
  if (request.longPollToken?.length) {
    if (!request.runId) throw invalidArgument('run id is required when long poll token is provided');
    const [runId, seen] = POLL_TOKEN.read(request.longPollToken);
    if (runId !== state.runId) throw invalidArgument('long poll token does not match execution');
    state = await until(context, call, state, ({ transitions }) => transitions > seen);
    if (!state) return {};
  }
  const start = requestOf(context, state);
  return {
    runId: state.runId,
    info: infoOf(state, context.namespaces.require(request.namespace), start, request),
    input: request.includeInput ? start.input : undefined,
    outcome: request.includeOutcome ? outcomeOf(state) : undefined,
    callbacks: callbacksOf(state),
    longPollToken: POLL_TOKEN.write(state.runId, state.transitions),
  };
}

export async function pollActivityExecution(
  context: Context,
  request: api.IPollActivityExecutionRequest,
  call: Call,
): Promise<api.IPollActivityExecutionResponse> {
  const state = await until(context, call, requireActivity(context, request), ({ closed }) => closed !== undefined);
  if (!state) return {};
  const { propagatedNexusSerializationContext } = requestOf(context, state);
  return { runId: state.runId, outcome: outcomeOf(state), propagatedNexusSerializationContext };
}

export function listActivityExecutions(
  context: Context,
  request: api.IListActivityExecutionsRequest,
): api.IListActivityExecutionsResponse {
  const query = readQuery(ACTIVITIES, context.namespaces.require(request.namespace), request.query);
  const page = listPage(context, query, request);
  const executions = page.found.map(({ info, searchAttributes }) =>
    Object.assign(activity.ActivityExecutionListInfo.decode(info), { searchAttributes }),
  );
  return { executions, nextPageToken: page.nextPageToken };
}

export function countActivityExecutions(
  context: Context,
  request: api.ICountActivityExecutionsRequest,
): api.ICountActivityExecutionsResponse {
  return countMatches(
    context,
    readQuery(ACTIVITIES, context.namespaces.require(request.namespace), request.query, 'count'),
  );
}

function control(
  context: Context,
  name: ControlName,
  request: api.ITerminateActivityExecutionRequest,
  edit: (state: Standalone, order: Order) => Standalone,
): Standalone {
  const order = {
    ms: context.clock.nowMs(),
    identity: optionalId(request.identity, 'Identity'),
    reason: optionalId(request.reason, 'Reason'),
    requestId: optionalId(request.requestId, 'RequestId'),
  };
  const before = requireActivity(context, request);
  const after = controlled(before, name, order.requestId, (state) => edit(state, order));
  if (after !== before) saveActivity(context, before, after);
  return after;
}

export function requestCancelActivityExecution(
  context: Context,
  request: api.IRequestCancelActivityExecutionRequest,
): api.IRequestCancelActivityExecutionResponse {
  control(context, 'cancel', request, cancelRequested);
  return {};
}

export function terminateActivityExecution(
  context: Context,
  request: api.ITerminateActivityExecutionRequest,
): api.ITerminateActivityExecutionResponse {
  control(context, 'terminate', request, terminated);
  return {};
}

export function deleteActivityExecution(
  context: Context,
  request: api.IDeleteActivityExecutionRequest,
): api.IDeleteActivityExecutionResponse {
  const { key, closed } = requireActivity(context, request);
  // Whoever waits for it hears that it ended.
  if (!closed) terminateActivityExecution(context, { ...request, reason: 'Delete activity execution' });
  deleteActivity(context, key);
  return {};
}

/** The four calls below also take a workflow's activity, which the older calls name in another way. */
function inWorkflow<Request extends api.IPauseActivityExecutionRequest>(request: Request) {
  return { ...request, execution: { workflowId: request.workflowId, runId: request.runId }, id: request.activityId };
}

export function pauseActivityExecution(
  context: Context,
  request: api.IPauseActivityExecutionRequest,
): api.IPauseActivityExecutionResponse {
  if (request.workflowId) return pauseActivity(context, inWorkflow(request));
  control(context, 'pause', request, paused);
  return {};
}

export function unpauseActivityExecution(
  context: Context,
  request: api.IUnpauseActivityExecutionRequest,
): api.IUnpauseActivityExecutionResponse {
  if (request.workflowId) return unpauseActivity(context, inWorkflow(request));
  control(context, 'unpause', request, (state, { ms }) => resumed(state, ms + jitterMs(request.jitter)));
  return {};
}

export function resetActivityExecution(
  context: Context,
  request: api.IResetActivityExecutionRequest,
): api.IResetActivityExecutionResponse {
  if (request.workflowId) return resetActivity(context, inWorkflow(request));
  control(context, 'reset', request, (state, { ms }) => reset(state, request, ms + jitterMs(request.jitter)));
  return {};
}

export function updateActivityExecutionOptions(
  context: Context,
  request: api.IUpdateActivityExecutionOptionsRequest,
): api.IUpdateActivityExecutionOptionsResponse {
  if (request.workflowId) return updateActivityOptions(context, inWorkflow(request));
  const after = control(context, 'update', request, (state, { ms }) => updated(state, request, ms));
  return { activityOptions: optionsOf(after) };
}
