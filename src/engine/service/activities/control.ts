// Pausing, resetting and changing a workflow's pending activities.
import type { Context } from '../../context.js';
import { activityOf, putActivity } from '../../execution/activities/activities.js';
import { maskedOptions, restarted, unpaused, withOptions } from '../../execution/activities/control.js';
import { activityOptionsMessage, type ActivityOptions } from '../../execution/activities/options.js';
import { listPauses } from '../../execution/lifecycle/pause.js';
import { requireOpen } from '../../execution/messages/signals.js';
import type { Activity } from '../../execution/state.js';
import { jitterMs, optionalId } from '../../protocol/checks.js';
import { failedPrecondition, invalidArgument, notFound } from '../../protocol/errors.js';
import type { api } from '../../protocol/proto.js';
import { requireRun } from '../../runs/lookup.js';

type Selection = Pick<api.IResetActivityRequest, 'namespace' | 'execution' | 'id' | 'type' | 'matchAll'>;

/** `original` gives the options that the workflow scheduled the activity with. */
type Edit = (activity: Activity, nowMs: number, original: () => ActivityOptions) => Activity;

function editSelected(context: Context, request: Selection, edit: Edit): Activity[] {
  const { id, type, matchAll } = request;
  if (!id && !type && !matchAll) throw invalidArgument('Either Activity.Id or Activity.Type should be set on request.');
  const run = requireRun(context, request.namespace, request.execution);
  requireOpen(run.head);
  const selected = [...run.parts.activities.values()].filter(
    (each) => matchAll || (id ? each.id === id : each.type === type),
  );
  if (selected.length === 0) {
    throw notFound("Can't find pending activity with such ID. Invalid activityID or activity already completed");
  }
  const originalOf = ({ scheduledId }: Activity): ActivityOptions =>
    activityOf(context.runs.histories.event(run.key, scheduledId)).options;
  return context.runs.change(run, (t) => {
    const edited = selected.map((activity) => edit(activity, t.nowMs, () => originalOf(activity)));
    for (const activity of edited) putActivity(t, activity);
    listPauses(t);
    return edited;
  });
}

export function pauseActivity(context: Context, request: api.IPauseActivityRequest): api.IPauseActivityResponse {
  const identity = optionalId(request.identity, 'Identity');
  const reason = optionalId(request.reason, 'Reason');
  const requestId = optionalId(request.requestId, 'RequestId');
  editSelected(context, request, (activity, ms) => {
    if (activity.pause && activity.pause.requestId !== requestId)
      throw failedPrecondition('activity is already paused');
    return { ...activity, pause: activity.pause ?? { ms, identity, reason, requestId } };
  });
  return {};
}

export function unpauseActivity(context: Context, request: api.IUnpauseActivityRequest): api.IUnpauseActivityResponse {
  const selection = { ...request, matchAll: request.unpauseAll };
  editSelected(context, selection, (activity, nowMs) => unpaused(activity, request, nowMs + jitterMs(request.jitter)));
  return {};
}

export function resetActivity(context: Context, request: api.IResetActivityRequest): api.IResetActivityResponse {
  editSelected(context, request, (activity, nowMs, original) => {
    const options = request.restoreOriginalOptions ? original() : activity.options;
    return restarted({ ...activity, options }, request, nowMs + jitterMs(request.jitter));
  });
  return {};
}

export function updateActivityOptions(
  context: Context,
  request: api.IUpdateActivityOptionsRequest,
): api.IUpdateActivityOptionsResponse {
  const { activityOptions: changes, updateMask: mask, restoreOriginal } = request;
  if (restoreOriginal && mask?.paths?.length) throw invalidArgument('Both UpdateMask and RestoreOriginal are provided');
  if (!restoreOriginal && !changes) throw invalidArgument('ActivityOptions are not provided');
  if (!restoreOriginal && !mask) throw invalidArgument('UpdateMask is not provided');
  const edited = editSelected(context, request, (activity, _, original) =>
    withOptions(activity, restoreOriginal ? original() : maskedOptions(activity.options, changes!, mask!)),
  );
  return { activityOptions: activityOptionsMessage(edited.at(-1)!.options) };
}
