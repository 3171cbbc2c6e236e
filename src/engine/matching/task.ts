import type { Priority } from '../protocol/checks.js';
import type { common, deployment, enums } from '../protocol/proto.js';

export interface QueueAddress {
  /** The namespace's key. */
  readonly namespace: number;
  readonly name: string;
  readonly type: enums.TaskQueueType;
}

/** Names a task. `kind` selects the code that starts it; `owner` and `item` are that code's to choose. */
export interface TaskId {
  readonly kind: string;
  readonly owner: number;
  readonly item: number;
}

export interface Task {
  readonly id: TaskId;
  readonly queue: QueueAddress;
  readonly priority?: Priority;
}

/** A worker's waiting poll. */
export interface Poller {
  readonly queue: QueueAddress;
  readonly isSticky: boolean;
  readonly identity: string;
  readonly workerInstanceKey: string;
  readonly deploymentOptions?: deployment.IWorkerDeploymentOptions | null;
  readonly versionCapabilities?: common.IWorkerVersionCapabilities | null;
  /** The worker's limit on the whole queue. */
  readonly maxTasksPerSecond?: number;
}

/**
 * Records that `poller` has the task, in the open transaction, and returns the reply to its poll. Returns undefined if
 * the task is no longer wanted; the poller then goes on waiting.
 */
export type StartTask = (id: TaskId, poller: Poller) => object | undefined;
