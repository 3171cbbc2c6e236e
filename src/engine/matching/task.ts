import type { Call } from '../call.js';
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

/** What decides which version of workers gets a task. It is read again whenever the queue's routing changes. */
export interface Route {
  /** The version that the task is bound to. Without one it goes wherever the queue sends new work. */
  readonly version?: string;
  /** From 0 up to 100, and the same for all tasks of a workflow: a ramp takes the tasks below its percentage. */
  readonly rampPoint: number;
  /** Its run began on unversioned workers, and assignment rules are for new runs only. */
  readonly skipsRules?: boolean;
}

export interface Task {
  readonly id: TaskId;
  readonly queue: QueueAddress;
  readonly priority?: Priority;
  readonly route?: Route;
}

/** A worker's waiting poll. */
export interface Poller {
  readonly queue: QueueAddress;
  readonly isSticky: boolean;
  readonly identity: string;
  readonly workerInstanceKey: string;
  /** The headers of the poll's call, which name the worker's SDK. */
  readonly headers?: Call['headers'];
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

/** Sorts tasks and pollers by version. Matching only compares versions; the empty one is that of unversioned workers. */
export interface Router {
  versionFor(queue: QueueAddress, route: Route): string;
  /** The poller's version. Throws if it may not poll. */
  admit(poller: Poller): string;
}
