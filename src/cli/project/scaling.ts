import type { Connection } from '@temporalio/client';
import { type Queue, readBacklogs } from '../../telemetry/backlog.js';
import { Namespace, overGrpc } from '../../temporal/namespace.js';
import type { Scale } from './commands.js';
import { durableQueueOf } from './project.js';

/** A worker with a free slot takes a task at once, so one that has waited this long shows that there is none. */
const MAX_WAIT_MS = 1000;

export function projectQueues(connection: Connection, namespace: string, taskQueue: string): Queue[] {
  const engine = new Namespace(overGrpc(connection), namespace);
  const describe: Queue['describe'] = (request, timeoutMs) => engine.call('describeTaskQueue', request, timeoutMs);
  return [taskQueue, durableQueueOf(taskQueue)].map((name) => ({ namespace, name, describe }));
}

/** How long the oldest task of the project's queues has waited. Zero while the engine is down: more workers would not help. */
export async function longestWaitMs(connection: Connection, namespace: string, taskQueue: string): Promise<number> {
  const backlogs = await readBacklogs(projectQueues(connection, namespace, taskQueue));
  return Math.max(0, ...backlogs.map(({ ageMs }) => ageMs));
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
