import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { RequestListener } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { msToTs } from '@temporalio/common';
import { Code } from '../../../engine/protocol/errors.js';
import { enums } from '../../../engine/protocol/proto.js';
import { answerCallback } from '../callbacks/answer.js';
import { callbackListener } from '../callbacks/http.js';
import type { Command } from '../replay/commands.js';
import { toError } from '../errors.js';
import { Leases } from './leases.js';
import { consoleLogger } from '../logger.js';
import { toPayloads } from '../replay/payloads.js';
import { awaitResult, resultOf } from './results.js';
import { POLL_TIMEOUT_MS, type Server, statusCode } from './service.js';
import { type Host, type Task, TaskDriver } from './task-driver.js';
import type { DurableFunction, DurableLogger } from '../types.js';

export interface RunOptions {
  /** The workflow id. The same id joins the same run, open or closed. `<function name>_<UUID>` unless given. */
  id?: string;
}

export interface RunHandle<Output> {
  readonly id: string;
  /** Rejects with a `RunError` if the run ends without a result. */
  result(): Promise<Output>;
  cancel(): Promise<void>;
}

export interface Runner {
  /** Where Temporal's clients reach the server, if they can. */
  readonly address: string | undefined;
  /** Starts a run, or joins the one with this id, and gives its result. */
  execute<Input, Output>(target: DurableFunction<Input, Output>, input: Input, options?: RunOptions): Promise<Output>;
  /** As `execute`, but returns as soon as the run is stored. */
  start<Input, Output>(
    target: DurableFunction<Input, Output>,
    input: Input,
    options?: RunOptions,
  ): Promise<RunHandle<Output>>;
  getHandle<Output = unknown>(id: string): RunHandle<Output>;
  completeCallback(callbackId: string, result?: string): Promise<void>;
  failCallback(callbackId: string, error?: { message?: string; type?: string; data?: string }): Promise<void>;
  heartbeatCallback(callbackId: string): Promise<void>;
  /** For `http.createServer`: answers callbacks at `POST /<callback id>/succeed`, `/fail` and `/heartbeat`. */
  readonly callbackListener: RequestListener;
  /** Lets running steps end for up to `graceMs` (10 s), and leaves the open runs to the next runner. */
  close(options?: { graceMs?: number }): Promise<void>;
}

export interface RunnerSettings {
  server: Server;
  address: string | undefined;
  taskQueue: string;
  functions: ReadonlyMap<string, DurableFunction>;
  maxConcurrency: number;
  taskTimeoutMs: number;
  logger: DurableLogger | ((id: string) => DurableLogger) | undefined;
  disconnect(): Promise<void>;
}

const POLLER_COUNT = 4;
const MAX_ID_BYTES = 1000;

export class TaskRunner implements Runner {
  readonly address: string | undefined;
  readonly callbackListener: RequestListener;
  readonly #host: Host;
  readonly #polling = new AbortController();
  readonly #closing = new AbortController();
  readonly #closed = new AbortController();
  readonly #pollers: Promise<void>[];
  #whenClosed: Promise<void> | undefined;
  #activeCount = 0;
  #isUnreachable = false;
  #onRelease: (() => void)[] = [];

  constructor(private readonly settings: RunnerSettings) {
    const { server, taskQueue, functions, logger } = settings;
    setMaxListeners(0, this.#polling.signal, this.#closing.signal, this.#closed.signal);
    this.address = settings.address;
    this.callbackListener = callbackListener(server);
    this.#host = {
      server,
      taskQueue,
      functions,
      leases: new Leases(server, taskQueue, () => this.#released()),
      closing: this.#closing.signal,
      loggerFor: typeof logger === 'object' ? () => logger : (logger ?? consoleLogger),
    };
    // A runner without functions is a client, and must not take the tasks of those that have them.
    const pollerCount = functions.size > 0 ? Math.min(POLLER_COUNT, settings.maxConcurrency) : 0;
    this.#pollers = Array.from({ length: pollerCount }, () => this.#poll());
  }

  async execute<Input, Output>(
    target: DurableFunction<Input, Output>,
    input: Input,
    options?: RunOptions,
  ): Promise<Output> {
    return await (await this.start(target, input, options)).result();
  }

  async start<Input, Output>(
    target: DurableFunction<Input, Output>,
    input: Input,
    options: RunOptions = {},
  ): Promise<RunHandle<Output>> {
    const { server, taskQueue, functions, taskTimeoutMs } = this.settings;
    const name = target?.name;
    if (this.#polling.signal.aborted) throw new Error('The runner is closed.');
    if (typeof target?.handler !== 'function') throw new TypeError('Expected a function made with durable().');
    if (functions.size > 0 && !functions.has(name)) {
      throw new Error(`The function "${name}" is not among those given to startRunner.`);
    }
    const id = checkId(options.id ?? `${name}_${timeOrderedUuid()}`);
    const request = {
      namespace: server.namespace,
      identity: server.identity,
      requestId: randomUUID(),
      workflowId: id,
      workflowType: { name },
      taskQueue: { name: taskQueue },
      input: toPayloads(input, `The input of ${name}`),
      workflowTaskTimeout: msToTs(taskTimeoutMs),
      workflowIdReusePolicy: enums.WorkflowIdReusePolicy.WORKFLOW_ID_REUSE_POLICY_REJECT_DUPLICATE,
      requestEagerExecution: functions.size > 0 && this.#hasRoom,
    };

    let task: Task | null | undefined;
    // The slot is reserved before the call, so that concurrent starts cannot overfill the runner.
    if (request.requestEagerExecution) this.#activeCount++;
    try {
      task = (await server.service.call('startWorkflowExecution', request)).eagerWorkflowTask;
    } catch (error) {
      if (statusCode(error) !== Code.ALREADY_EXISTS) throw error;
      await this.#checkJoin(id, name);
    } finally {
      if (request.requestEagerExecution && !task) this.#release();
    }
    return this.#handle(id, task ? this.#drive(task) : undefined);
  }

  getHandle<Output>(id: string): RunHandle<Output> {
    return this.#handle(checkId(id));
  }

  async completeCallback(callbackId: string, result?: string): Promise<void> {
    await answerCallback(this.settings.server, callbackId, { action: 'succeed', result });
  }

  async failCallback(callbackId: string, error: Parameters<Runner['failCallback']>[1] = {}): Promise<void> {
    const { message, type, data } = error;
    await answerCallback(this.settings.server, callbackId, { action: 'fail', message, type, data });
  }

  async heartbeatCallback(callbackId: string): Promise<void> {
    await answerCallback(this.settings.server, callbackId, { action: 'heartbeat' });
  }

  close({ graceMs = 10_000 } = {}): Promise<void> {
    return (this.#whenClosed ??= this.#close(graceMs));
  }

  async #close(graceMs: number): Promise<void> {
    const { leases } = this.#host;
    this.#polling.abort();
    this.#released();
    await Promise.all(this.#pollers);
    // The server must learn that the polls have ended before it gets a task back, or it gives the task to a dead poll,
    // where it times out. This call uses the same connection, so it arrives after those ends.
    await this.settings.server.service.call('getSystemInfo', {}, { timeoutMs: 1000 }).catch(() => {});
    this.#closing.abort();
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      this.#released();
    }, graceMs);
    while (!isLate && this.#activeCount + leases.size > 0) await this.#nextRelease();
    clearTimeout(timer);
    await leases.close();
    this.#closed.abort();
    await this.settings.disconnect();
  }

  #handle<Output>(id: string, firstPass?: Promise<Command | undefined>): RunHandle<Output> {
    const { server } = this.settings;
    const { service, namespace, identity } = server;
    return {
      id,
      result: async () => {
        // A run that closes in its first pass needs no call to learn how.
        const closing = await firstPass;
        return (closing ? resultOf(id, closing) : await awaitResult(server, id, this.#closed.signal)) as Output;
      },
      cancel: async () => {
        const request = { namespace, identity, workflowExecution: { workflowId: id }, requestId: randomUUID() };
        await service.call('requestCancelWorkflowExecution', request).catch((cause: unknown) => {
          throw statusCode(cause) === Code.NOT_FOUND ? new Error(`There is no run ${id}.`, { cause }) : cause;
        });
      },
    };
  }

  async #checkJoin(workflowId: string, name: string): Promise<void> {
    const { service, namespace } = this.settings.server;
    const described = await service.call('describeWorkflowExecution', { namespace, execution: { workflowId } });
    const owner = described.workflowExecutionInfo?.type?.name;
    if (owner !== name) throw new Error(`The id ${workflowId} belongs to a run of "${owner}", not of "${name}".`);
  }

  async #poll(): Promise<void> {
    const { server, taskQueue } = this.settings;
    const { signal } = this.#polling;
    const request = { namespace: server.namespace, identity: server.identity, taskQueue: { name: taskQueue } };
    while (!signal.aborted) {
      if (!this.#hasRoom) {
        await this.#nextRelease();
        continue;
      }
      try {
        const task = await server.service.call('pollWorkflowTaskQueue', request, {
          signal,
          timeoutMs: POLL_TIMEOUT_MS,
        });
        this.#isUnreachable = false;
        if (task.taskToken.length === 0) continue;
        // A poll that was already out when the runner filled up still brings a task.
        while (!this.#hasRoom && !signal.aborted) await this.#nextRelease();
        this.#activeCount++;
        void this.#drive(task);
      } catch (error) {
        if (signal.aborted) return;
        if (!this.#isUnreachable) this.#host.loggerFor(taskQueue).warn(`Polling failed: ${toError(error).message}`);
        this.#isUnreachable = true;
        await sleep(500, undefined, { signal }).catch(() => {});
      }
    }
  }

  async #drive(task: Task): Promise<Command | undefined> {
    try {
      return await new TaskDriver(this.#host, task).drive();
    } catch (error) {
      // Whatever was not stored is done again: the server offers the task anew, at the latest when it times out.
      const { message } = toError(error);
      const isRoutine = message.includes('UnhandledCommand') || this.#closed.signal.aborted;
      const logger = this.#host.loggerFor(task.workflowExecution?.workflowId ?? '');
      if (!isRoutine) logger.warn(`The run was interrupted, and goes on from its history if it is open: ${message}`);
      return undefined;
    } finally {
      this.#release();
    }
  }

  get #hasRoom(): boolean {
    return this.#activeCount + this.#host.leases.size < this.settings.maxConcurrency;
  }

  #release(): void {
    this.#activeCount--;
    this.#released();
  }

  #released(): void {
    for (const resume of this.#onRelease.splice(0)) resume();
  }

  #nextRelease(): Promise<void> {
    return new Promise((resolve) => this.#onRelease.push(resolve));
  }
}

/** Version 7. Ids that rise with time go into the same few pages of a server's indexes, so a commit writes fewer. */
function timeOrderedUuid(): string {
  const time = Date.now().toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}

function checkId(id: string): string {
  if (typeof id === 'string' && id && Buffer.byteLength(id) <= MAX_ID_BYTES) return id;
  throw new TypeError(`A run's id must be text of 1 to ${MAX_ID_BYTES} bytes.`);
}
