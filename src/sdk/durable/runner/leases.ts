import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Code } from '../../../engine/protocol/errors.js';
import type { api } from '../../../engine/protocol/proto.js';
import { type Command, scheduleLease } from '../replay/commands.js';
import { CancelledError } from '../errors.js';
import type { RunInfo, Work } from '../replay/execution.js';
import { formatLabel } from '../replay/label.js';
import { POLL_TIMEOUT_MS, type Server, statusCode } from './service.js';

const MAX_HEARTBEAT_INTERVAL_MS = 2000;
const RETRY_DELAY_MS = 250;

interface Lease {
  id: string;
  work: Work;
  timeoutMs: number;
  taskToken?: Uint8Array;
  timer: NodeJS.Timeout;
}

/**
 * Keeps long steps alive. To hold a workflow task open would add three events to history every few seconds, and keep
 * the run deaf to timers and signals. So a step that takes a while becomes an activity, on a queue that only this runner
 * polls: its body runs on undisturbed, heartbeats cost no history, and if they stop, another runner makes the attempt.
 */
export class Leases {
  readonly #taskQueue: string;
  readonly #leases = new Map<string, Lease>();
  readonly #closed = new AbortController();
  #isPolling = false;

  constructor(
    private readonly server: Server,
    taskQueue: string,
    private readonly onEnd: () => void,
  ) {
    this.#taskQueue = `${taskQueue}/steps/${randomUUID()}`;
  }

  get size(): number {
    return this.#leases.size;
  }

  /** Takes the work over. Gives the command that says so, and what to call if that command is not stored. */
  open({ runId, taskTimeoutMs: timeoutMs }: RunInfo, work: Work): { command: Command; revoke: () => void } {
    const id = `${runId} ${formatLabel(work.label)}`;
    const earlier = this.#leases.get(id);
    if (earlier) this.#lose(earlier);
    const lease: Lease = { id, work, timeoutMs, timer: setTimeout(() => this.#lose(lease), 2 * timeoutMs) };
    this.#leases.set(id, lease);
    if (!this.#isPolling) void this.#poll();
    return { command: scheduleLease(work.label, this.#taskQueue, timeoutMs), revoke: () => this.#lose(lease) };
  }

  /** Gives up the steps that are still running, so that another runner can make them at once. */
  async close(): Promise<void> {
    this.#closed.abort();
    const leases = [...this.#leases.values()];
    for (const lease of leases) this.#lose(lease);
    await Promise.all(leases.map(({ taskToken }) => this.#giveBack(taskToken)));
  }

  async #poll(): Promise<void> {
    const { service, namespace, identity } = this.server;
    const request = { namespace, identity, taskQueue: { name: this.#taskQueue } };
    const options = { signal: this.#closed.signal, timeoutMs: POLL_TIMEOUT_MS };
    this.#isPolling = true;
    while (this.#leases.size > 0) {
      try {
        const task = await service.call('pollActivityTaskQueue', request, options);
        if (task.taskToken.length > 0) this.#hold(task);
      } catch {
        // The runner's own polls report an unreachable server.
        await sleep(RETRY_DELAY_MS, undefined, { ref: false });
      }
    }
    this.#isPolling = false;
  }

  #hold({ taskToken, workflowExecution, activityId }: api.PollActivityTaskQueueResponse): void {
    const lease = this.#leases.get(`${workflowExecution?.runId} ${activityId}`);
    if (!lease || lease.taskToken) return void this.#giveBack(taskToken);
    lease.taskToken = taskToken;
    clearTimeout(lease.timer);
    const intervalMs = Math.min(lease.timeoutMs / 4, MAX_HEARTBEAT_INTERVAL_MS);
    lease.timer = setInterval(() => void this.#heartbeat(lease), intervalMs);
    void this.#report(lease);
  }

  async #heartbeat(lease: Lease): Promise<void> {
    const { service, namespace, identity } = this.server;
    try {
      const request = { namespace, identity, taskToken: lease.taskToken };
      const answer = await service.call('recordActivityTaskHeartbeat', request, { timeoutMs: lease.timeoutMs });
      if (answer.cancelRequested) lease.work.abort.abort(new CancelledError());
    } catch (error) {
      if (statusCode(error) === Code.NOT_FOUND) this.#lose(lease);
    }
  }

  /** Hours of work are worth retrying for: this ends only when the server has the result or has ended the lease. */
  async #report(lease: Lease): Promise<void> {
    const { service, namespace, identity } = this.server;
    const request = { namespace, identity, taskToken: lease.taskToken, result: await lease.work.outcome };
    while (this.#leases.get(lease.id) === lease) {
      try {
        await service.call('respondActivityTaskCompleted', request, { timeoutMs: lease.timeoutMs });
        this.#end(lease);
      } catch (error) {
        if (statusCode(error) === Code.NOT_FOUND) this.#end(lease);
        else await sleep(RETRY_DELAY_MS);
      }
    }
  }

  async #giveBack(taskToken: Uint8Array | undefined): Promise<void> {
    if (!taskToken) return;
    const { service, namespace, identity } = this.server;
    const request = { namespace, identity, taskToken, failure: { message: 'The runner gave the step up.' } };
    // If this does not arrive, the lease times out, to the same effect.
    await service.call('respondActivityTaskFailed', request, { timeoutMs: 5000 }).catch(() => {});
  }

  #lose(lease: Lease): void {
    if (this.#end(lease)) lease.work.abort.abort(new CancelledError('The step is no longer needed here.'));
  }

  #end(lease: Lease): boolean {
    clearInterval(lease.timer);
    if (this.#leases.get(lease.id) !== lease) return false;
    this.#leases.delete(lease.id);
    this.onEnd();
    return true;
  }
}
