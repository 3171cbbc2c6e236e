import type { api, schedule } from '../protocol/proto.js';
import { int, long, timestamp } from '../protocol/scalars.js';
import { definedAttributes } from '../visibility/search-attributes.js';
import type { ScheduleRecord } from './record.js';
import { mayAct, timetableOf } from './scheduler.js';

const DESCRIBED_TIMES = 10;
const LISTED_TIMES = 5;
const LISTED_SPEC_PARTS = 10;

export function conflictToken({ progress }: ScheduleRecord): Buffer {
  const token = Buffer.alloc(8);
  token.writeBigUInt64BE(BigInt(progress.revision));
  return token;
}

export function describe(record: ScheduleRecord, nowMs: number): api.IDescribeScheduleResponse {
  const { definition, progress, memo, namespace } = record;
  const { counts, running } = progress;
  return {
    schedule: definition,
    info: {
      actionCount: long(counts.taken),
      missedCatchupWindow: long(counts.missed),
      overlapSkipped: long(counts.skipped),
      bufferDropped: long(counts.dropped),
      bufferSize: long(progress.buffer.length),
      runningWorkflows: running ? [{ workflowId: running.workflowId, runId: running.runId }] : [],
      ...actionTimes(record, nowMs, DESCRIBED_TIMES),
      createTime: timestamp(progress.createdMs),
      updateTime: timestamp(progress.updatedMs),
    },
    memo,
    searchAttributes: definedAttributes(record.searchAttributes, namespace),
    conflictToken: conflictToken(record),
  };
}

export function listEntry(record: ScheduleRecord, nowMs: number): schedule.IScheduleListEntry {
  const { spec, action, state } = record.definition;
  return {
    scheduleId: record.id,
    memo: record.memo,
    info: {
      spec: {
        ...spec,
        timezoneData: null,
        structuredCalendar: spec.structuredCalendar?.slice(0, LISTED_SPEC_PARTS),
        excludeStructuredCalendar: spec.excludeStructuredCalendar?.slice(0, LISTED_SPEC_PARTS),
        interval: spec.interval?.slice(0, LISTED_SPEC_PARTS),
      },
      workflowType: action.startWorkflow.workflowType,
      notes: state.notes,
      paused: state.paused,
      ...actionTimes(record, nowMs, LISTED_TIMES),
    },
  };
}

/** A paused schedule still shows the times at which it would act. */
function actionTimes(record: ScheduleRecord, nowMs: number, count: number): schedule.IScheduleInfo {
  const { definition, progress } = record;
  const { limitedActions, remainingActions } = definition.state;
  const afterMs = mayAct(definition) ? progress.cursorMs : nowMs;
  const future = timetableOf(record).list(afterMs, limitedActions ? Math.min(int(remainingActions), count) : count);
  return {
    recentActions: progress.recent.slice(-count).map(({ workflowId, runId, dueMs, takenMs, status }) => ({
      scheduleTime: timestamp(dueMs),
      actualTime: timestamp(takenMs),
      startWorkflowResult: { workflowId, runId },
      startWorkflowStatus: status,
    })),
    futureActionTimes: future.dueMs.map((dueMs) => timestamp(dueMs)),
  };
}
