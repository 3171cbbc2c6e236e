import type { Connection } from '@temporalio/client';
import { describeQueueSide } from '../../api/console/task-queues.js';
import type { Scale } from './commands.js';
import { durableQueueOf } from './project.js';

/** A worker with a free slot takes a task at once, so one that has waited this long shows that there is none. */
const MAX_WAIT_MS = 1000;
const CALL_TIMEOUT_MS = 5000;

/** How long the oldest task of the project's queues has waited. */
export async function longestWaitMs(connection: Connection, namespace: string, taskQueue: string): Promise<number> {
  const scope = { service: connection.workflowService, namespace, identity: 'waybill worker' };
  const sides = await connection.withDeadline(Date.now() + CALL_TIMEOUT_MS, () =>
    Promise.all([
      describeQueueSide(scope, taskQueue, 'workflow'),
      describeQueueSide(scope, taskQueue, 'activity'),
      describeQueueSide(scope, durableQueueOf(taskQueue), 'workflow'),
    ]),
  );
  return Math.max(...sides.map(({ backlog, backlogAgeMs }) => (backlog ? backlogAgeMs : 0)));
}

/** Doubles while tasks wait, since a late order costs more than an idle process, and gives up one at a time. */
export class Scaler {
  #calmSinceMs: number | undefined;

  constructor(
    private readonly scale: Scale,
    private readonly downAfterMs: number,
  ) {}

  next(size: number, waitMs: number, nowMs: number): number {
    this.#calmSinceMs ??= nowMs;
    let wanted = size;
    if (waitMs >= MAX_WAIT_MS) {
      wanted = 2 * size;
      this.#calmSinceMs = undefined;
    } else if (nowMs - this.#calmSinceMs >= this.downAfterMs) {
      wanted = size - 1;
      this.#calmSinceMs = nowMs;
    }
    return Math.min(Math.max(wanted, this.scale.min), this.scale.max);
  }
}
