import type { Packed } from '../protocol/codec.js';
import type { common, enums, failure, schedule, workflow } from '../protocol/proto.js';
import type { Namespace } from '../storage/namespaces.js';
import type { DueAction } from './overlap.js';

export const SCHEDULE_TABLES = `
  CREATE TABLE schedules (
    key INTEGER PRIMARY KEY AUTOINCREMENT, namespace INTEGER NOT NULL, id TEXT NOT NULL,
    running_id TEXT, progress TEXT NOT NULL, definition BLOB NOT NULL,
    UNIQUE (namespace, id)
  );
  CREATE INDEX schedules_by_running ON schedules (namespace, running_id) WHERE running_id IS NOT NULL;
`;

/** What the caller wrote, checked and with its defaults filled in. */
export interface Definition {
  spec: schedule.IScheduleSpec;
  action: { startWorkflow: workflow.INewWorkflowExecutionInfo };
  policies: schedule.ISchedulePolicies;
  state: schedule.IScheduleState;
}

export interface Execution {
  readonly workflowId: string;
  /** The first run of its chain. */
  readonly runId: string;
}

export interface TakenAction extends Execution {
  readonly dueMs: number;
  readonly takenMs: number;
  status: enums.WorkflowExecutionStatus;
}

export interface Backfill {
  afterMs: number;
  readonly untilMs: number;
  readonly overlap: enums.ScheduleOverlapPolicy;
}

/** What the schedule has done and has yet to do. Stored as JSON. */
export interface Progress {
  readonly createdMs: number;
  readonly createRequestId: string;
  updatedMs?: number;
  /** Rises with every change to the definition; it is the conflict token. */
  revision: number;
  /** The latest updates and patches, so that a retried one acts once. */
  requestIds: string[];
  /** Every nominal time up to here has been dealt with. */
  cursorMs: number;
  buffer: DueAction[];
  backfills: Backfill[];
  running?: Execution & { isCancelRequested?: boolean };
  recent: TakenAction[];
  counts: { taken: number; missed: number; skipped: number; dropped: number };
  lastResult?: Packed<common.IPayloads>;
  lastFailure?: Packed<failure.IFailure>;
}

export interface ScheduleRecord {
  readonly key: number;
  readonly namespace: Namespace;
  readonly id: string;
  definition: Definition;
  memo?: common.IMemo | null;
  searchAttributes?: common.ISearchAttributes | null;
  readonly progress: Progress;
}
