// What the console's routes return. The screens name these types where they pass a part of a result on.
// Times are ISO 8601 text. Statuses, states and event types are Temporal's names in Pascal case: `TimedOut`.

export interface SessionView {
  name: string;
  namespace: string;
  /** Those the caller may switch to. */
  namespaces: string[];
  canWrite: boolean;
}

export interface RunKey {
  workflowId: string;
  runId: string;
}

export interface RunSummary extends RunKey {
  type: string;
  status: string;
  taskQueue: string;
  startTime: string | null;
  closeTime: string | null;
}

export interface RunPage {
  runs: RunSummary[];
  nextPageToken: string | null;
}

export interface FailureView {
  message?: string;
  stackTrace?: string;
  applicationFailureInfo?: { type?: string; details?: unknown[] };
  cause?: FailureView;
}

export interface PendingActivityView {
  activityId: string;
  type: string;
  state: string;
  taskQueue: string;
  attempt: number;
  /** 0 when there is no limit. */
  maximumAttempts: number;
  nextAttemptTime: string | null;
  lastHeartbeatTime: string | null;
  heartbeatDetails: unknown[] | null;
  lastFailure: FailureView | null;
}

/** One reason why an open run is not moving. */
export type StuckReason =
  | { kind: 'no-worker'; taskQueue: string; activityType: string | null }
  | { kind: 'failing-workflow-task'; attempt: number; failure: FailureView | null }
  | { kind: 'failing-activity'; activity: PendingActivityView }
  | { kind: 'paused-activity'; activity: PendingActivityView }
  | { kind: 'failing-operation'; operation: string; attempt: number; failure: FailureView | null };

export interface RunView extends RunSummary {
  historyLength: number;
  historySizeBytes: number;
  parent: RunKey | null;
  version: string | null;
  searchAttributes: Record<string, unknown>;
  memo: Record<string, unknown>;
  hasPendingWorkflowTask: boolean;
  pendingActivities: PendingActivityView[];
  stuckReasons: StuckReason[];
}

export type HandlerNames = Record<'signal' | 'query' | 'update', string[]>;

export interface EventView {
  id: number;
  type: string;
  time: string;
  /** The event's attributes, with payloads decoded and durations in milliseconds. */
  attributes: Record<string, unknown>;
  /** The label that the workflow gave to the command. */
  summary?: string;
}

export interface EventPage {
  events: EventView[];
  nextPageToken: string | null;
}

export interface QueueSideView {
  /** Null where the server reports no statistics. */
  backlog: number | null;
  backlogAgeMs: number;
  addedPerSecond: number;
  dispatchedPerSecond: number;
  pollers: { identity: string; lastSeenTime: string | null; buildId: string | null }[];
}

export interface TaskQueueView {
  name: string;
  workflow: QueueSideView;
  activity: QueueSideView;
}

export interface DeploymentView {
  name: string;
  currentBuildId: string | null;
  rampingBuildId: string | null;
  rampPercentage: number;
  versions: { buildId: string; status: string; createTime: string | null }[];
}

export interface ScheduleView {
  id: string;
  workflowType: string;
  /** Each rule of the schedule, as a cron line or an interval. */
  rules: ({ cron: string } | { everyMs: number })[];
  timeZone: string;
  paused: boolean;
  note: string;
  nextTimes: string[];
  recentRuns: (RunKey & { time: string | null })[];
}

export interface SchedulePage {
  schedules: ScheduleView[];
  nextPageToken: string | null;
}

export interface ThroughputBucket {
  startMs: number;
  started: number;
  /** Runs that closed in the bucket, by status. */
  closed: Record<string, number>;
}

export interface StepTime {
  name: string;
  count: number;
  medianMs: number;
  slowestMs: number;
}
