import type { Attempts } from '../execution/activities/attempts.js';
import type { ActivityOptions } from '../execution/activities/options.js';
import type { Packed } from '../protocol/codec.js';
import type { activity, common, enums } from '../protocol/proto.js';
import { standaloneTables } from '../storage/standalone-records.js';
import { ActivityStatus } from '../visibility/kinds.js';

export const ACTIVITY_TABLE = 'standalone_activities';

/** The start request is kept apart, so that a heartbeat does not rewrite the input. */
export const STANDALONE_ACTIVITY_TABLES = `
  ${standaloneTables(ACTIVITY_TABLE)}
  CREATE TABLE standalone_activity_requests (key INTEGER PRIMARY KEY, request BLOB NOT NULL);
`;

export type ControlName = 'cancel' | 'terminate' | 'pause' | 'unpause' | 'reset' | 'update';

export interface Worker {
  readonly identity: string;
  readonly sdk?: { readonly name: string; readonly version: string };
  readonly deployment?: { readonly deploymentName: string; readonly buildId: string };
}

/** An activity that a client started, without a workflow. Stored as JSON. `firstScheduledMs` is after any start delay. */
export interface Standalone extends Attempts {
  readonly key: number;
  /** The namespace's key. */
  readonly namespace: number;
  readonly id: string;
  readonly runId: string;
  readonly type: string;
  readonly createdMs: number;
  readonly original: { readonly options: ActivityOptions; readonly delayMs: number };
  readonly searchAttributes?: Packed<common.ISearchAttributes>;
  readonly links: readonly Packed<common.ILink>[];
  readonly callbacks: readonly Packed<common.ICallback>[];
  /** Of the start, and of later starts that attached something to it. */
  readonly startRequestIds: readonly string[];
  /** The latest request of each kind, so that a retried one acts once. */
  readonly controlRequestIds: Readonly<Partial<Record<ControlName, string>>>;
  readonly transitions: number;
  readonly heartbeats: number;
  readonly lastStart?: Worker & { readonly ms: number };
  /** The pending reset brings back the original options, once the running attempt has ended. */
  readonly restoresOnReset?: boolean;
  readonly cancel?: { readonly reason: string; readonly identity: string };
  readonly closed?: {
    readonly ms: number;
    readonly status: enums.ActivityExecutionStatus;
    readonly outcome: Packed<activity.IActivityExecutionOutcome>;
  };
}

export function statusOf({ closed, pause, started }: Standalone): enums.ActivityExecutionStatus {
  return closed?.status ?? (pause && !started ? ActivityStatus.PAUSED : ActivityStatus.RUNNING);
}
