import type { Context } from '../../context.js';
import { optionalId, requiredId } from '../../protocol/checks.js';
import { sizeOf, toAny } from '../../protocol/codec.js';
import { alreadyExists, failedPrecondition, invalidArgument } from '../../protocol/errors.js';
import { common, errordetails, schedule, type api } from '../../protocol/proto.js';
import { timestamp, timestampMs } from '../../protocol/scalars.js';
import { worldOf } from '../../runs/world.js';
import { checkedDefinition, checkPatch } from '../../schedules/definition.js';
import { conflictToken, describe } from '../../schedules/describe.js';
import type { ScheduleRecord } from '../../schedules/record.js';
import { applyPatch, redefine, timetableOf } from '../../schedules/scheduler.js';
import type { Namespace } from '../../storage/namespaces.js';
import { SCHEDULES } from '../../visibility/kinds.js';
import { readQuery } from '../../visibility/query.js';
import { checkSearchAttributes } from '../../visibility/search-attributes.js';
import { countMatches } from '../../visibility/counts.js';
import { listPage } from '../../visibility/search.js';

const MAX_MATCHING_TIMES = 1000;
const REMEMBERED_REQUESTS = 50;

export function createSchedule(context: Context, request: api.ICreateScheduleRequest): api.ICreateScheduleResponse {
  const { namespaces, schedules } = context;
  const namespace = namespaces.require(request.namespace);
  const id = requiredId(request.scheduleId, 'ScheduleId');
  const requestId = requiredId(request.requestId, 'RequestId');
  const parts = checkedParts(context, namespace, request);
  const patch = request.initialPatch ?? {};
  checkPatch(patch, 0);
  const existing = schedules.find(namespace, id);
  if (existing?.progress.createRequestId === requestId) return { conflictToken: conflictToken(existing) };
  if (existing) {
    // SDKs recognise this detail, which dates from when a schedule was a workflow.
    const detail = toAny(errordetails.WorkflowExecutionAlreadyStartedFailure, {});
    throw alreadyExists(`schedule ${JSON.stringify(id)} is already registered`, detail);
  }
  const record = schedules.create({ namespace, id, ...parts }, requestId);
  schedules.change(record, (nowMs) => applyPatch(record, patch, nowMs));
  return { conflictToken: conflictToken(record) };
}

export function describeSchedule(
  context: Context,
  request: api.IDescribeScheduleRequest,
): api.IDescribeScheduleResponse {
  return describe(requireSchedule(context, request), context.clock.nowMs());
}

export function updateSchedule(context: Context, request: api.IUpdateScheduleRequest): api.IUpdateScheduleResponse {
  const record = requireSchedule(context, request);
  const { definition, memo, searchAttributes } = checkedParts(context, record.namespace, request);
  if (!noteRequest(record, request.requestId)) return {};
  if (request.conflictToken?.length && !conflictToken(record).equals(request.conflictToken)) {
    throw failedPrecondition('mismatched conflict token: the schedule has changed since it was described');
  }
  context.schedules.change(record, (nowMs) => {
    redefine(record, definition, nowMs);
    record.memo = memo ?? record.memo;
    record.searchAttributes = searchAttributes ?? record.searchAttributes;
  });
  return {};
}

export function patchSchedule(context: Context, request: api.IPatchScheduleRequest): api.IPatchScheduleResponse {
  const { patch } = request;
  if (!patch) throw invalidArgument('Patch is not set on request.');
  const record = requireSchedule(context, request);
  if (!noteRequest(record, request.requestId)) return {};
  checkPatch(patch, record.progress.backfills.length);
  context.schedules.change(record, (nowMs) => applyPatch(record, patch, nowMs));
  return {};
}

export function deleteSchedule(context: Context, request: api.IDeleteScheduleRequest): api.IDeleteScheduleResponse {
  context.schedules.delete(requireSchedule(context, request).key);
  return {};
}

export function listScheduleMatchingTimes(
  context: Context,
  request: api.IListScheduleMatchingTimesRequest,
): api.IListScheduleMatchingTimesResponse {
  const timetable = timetableOf(requireSchedule(context, request));
  const { startTime, endTime } = request;
  if (!startTime || !endTime) throw invalidArgument('StartTime and EndTime must be set on request.');
  const { dueMs, isUnfinished } = timetable.list(timestampMs(startTime), MAX_MATCHING_TIMES, timestampMs(endTime));
  if (isUnfinished)
    throw invalidArgument("The schedule's spec excludes too many of its own times to search that range.");
  return { startTime: dueMs.map((ms) => timestamp(ms)) };
}

export function listSchedules(context: Context, request: api.IListSchedulesRequest): api.IListSchedulesResponse {
  const query = readQuery(SCHEDULES, context.namespaces.require(request.namespace), request.query);
  const page = listPage(context, query, { pageSize: request.maximumPageSize, nextPageToken: request.nextPageToken });
  const schedules = page.found.map(({ info, searchAttributes }) => {
    const { TemporalSchedulePaused: _, ...indexedFields } = searchAttributes?.indexedFields ?? {};
    const entry = schedule.ScheduleListEntry.decode(info);
    if (Object.keys(indexedFields).length > 0) entry.searchAttributes = { indexedFields };
    return entry;
  });
  return { schedules, nextPageToken: page.nextPageToken };
}

export function countSchedules(context: Context, request: api.ICountSchedulesRequest): api.ICountSchedulesResponse {
  return countMatches(
    context,
    readQuery(SCHEDULES, context.namespaces.require(request.namespace), request.query, 'count'),
  );
}

function requireSchedule({ namespaces, schedules }: Context, request: api.IDescribeScheduleRequest): ScheduleRecord {
  return schedules.require(namespaces.require(request.namespace), requiredId(request.scheduleId, 'ScheduleId'));
}

function checkedParts(
  context: Context,
  namespace: Namespace,
  request: api.IUpdateScheduleRequest,
): Pick<ScheduleRecord, 'definition' | 'memo' | 'searchAttributes'> {
  const { settings } = context;
  const { memo } = request;
  if (sizeOf(common.Memo, memo) > settings.maxMemoBytes) throw invalidArgument('Memo size exceeds limit.');
  return {
    definition: checkedDefinition(worldOf(context, namespace), request.schedule),
    memo,
    searchAttributes: checkSearchAttributes(request.searchAttributes, namespace, settings),
  };
}

/** False if the request has been carried out already. The note is stored with the change that follows. */
function noteRequest({ progress }: ScheduleRecord, requestId: string | null | undefined): boolean {
  const id = optionalId(requestId, 'RequestId');
  if (progress.requestIds.includes(id)) return false;
  if (id) progress.requestIds = [...progress.requestIds, id].slice(-REMEMBERED_REQUESTS);
  return true;
}
