import { setTimeout as sleep } from 'node:timers/promises';
import { optionalTsToMs } from '@temporalio/common';
import { type api, enums } from '../../../engine/protocol/proto.js';
import { TRACE_HEADER, traceIn } from '../../../telemetry/temporal-header.js';
import { inSpan, tracer } from '../../../telemetry/tracing.js';
import { type Command, commandBytes } from '../replay/commands.js';
import { createContext } from '../operations/context.js';
import { storeError, toError } from '../errors.js';
import { drainMicrotasks, Execution } from '../replay/execution.js';
import { Journal } from '../replay/journal.js';
import type { Leases } from './leases.js';
import { fromPayloads, toFailure } from '../replay/payloads.js';
import { readHistory, type Server } from './service.js';
import type { DurableFunction, DurableLogger } from '../types.js';

export type Task = api.IPollWorkflowTaskQueueResponse;

/** What a driver needs of its runner. */
export interface Host {
  readonly server: Server;
  readonly taskQueue: string;
  readonly functions: ReadonlyMap<string, DurableFunction>;
  readonly leases: Leases;
  /** Aborted when the runner begins to close. */
  readonly closing: AbortSignal;
  loggerFor(id: string): DurableLogger;
}

/** A step that has run this long is leased. */
const LEASE_AFTER_MS = 2000;
/** Well within the 4 MiB that a server takes in one request. */
const MAX_COMMIT_BYTES = 1024 * 1024;
const NO_QUERIES = {
  resultType: enums.QueryResultType.QUERY_RESULT_TYPE_FAILED,
  errorMessage: 'A durable function has no queries.',
};

/**
 * Takes a run from one workflow task until it closes or has only waiting left. Each commit asks for the next task in
 * its reply, so a step costs one call, and the function stays in memory only while it has something to do.
 */
export class TaskDriver {
  readonly #journal = new Journal();
  #receivedMs = performance.now();
  #unreadable: Error | undefined;

  constructor(
    private readonly host: Host,
    private task: Task,
  ) {}

  /** Gives the command that closed the run, if it came to that. */
  async drive(): Promise<Command | undefined> {
    if (this.task.query) return await this.#refuseQuery();
    await this.#readEvents();
    if (!tracer()) return await this.#run();
    const { workflowType, workflowExecution } = this.task;
    const parent = traceIn(this.#journal.start.header?.fields?.[TRACE_HEADER]);
    const attributes = { temporalWorkflowId: workflowExecution?.workflowId ?? undefined };
    return await inSpan(`RunWorkflow:${workflowType?.name}`, { kind: 'server', parent, attributes }, () => this.#run());
  }

  async #run(): Promise<Command | undefined> {
    const execution = this.#begin();
    try {
      for (;;) {
        await this.#workUntilCommit(execution);
        if (execution.fault) return await this.#stall(execution, execution.fault);
        const { closing } = execution;
        const hasNext = await this.#commit(execution);
        if (closing || !hasNext) return closing;
        await this.#readEvents();
      }
    } finally {
      execution.unload();
    }
  }

  async #readEvents(): Promise<void> {
    const { history, nextPageToken, workflowExecution } = this.task;
    const rest = nextPageToken?.length ? await readHistory(this.host.server, workflowExecution, nextPageToken) : [];
    try {
      this.#journal.read(history?.events ?? []);
      this.#journal.read(rest);
    } catch (cause) {
      this.#unreadable = new Error(`The run's history cannot be read: ${toError(cause).message}`, { cause });
    }
  }

  #begin(): Execution {
    const { host, task } = this;
    const { start } = this.#journal;
    const workflowId = task.workflowExecution?.workflowId ?? '';
    const runId = task.workflowExecution?.runId ?? '';
    const info = {
      workflowId,
      runId,
      originalRunId: start.originalExecutionRunId || runId,
      taskQueue: host.taskQueue,
      taskTimeoutMs: optionalTsToMs(start.workflowTaskTimeout) || 10_000,
      logger: host.loggerFor(workflowId),
      replayUntilEventId: Number(task.previousStartedEventId ?? 0),
    };
    const execution = new Execution(info, this.#journal);
    try {
      const name = task.workflowType?.name ?? '';
      const found = host.functions.get(name);
      if (!found) throw new Error(`The runner of the task queue "${host.taskQueue}" has no function "${name}".`);
      const input = fromPayloads(start.input);
      execution.start((scope) => found.handler(input, createContext(scope)));
    } catch (error) {
      execution.fault = toError(error);
    }
    return execution;
  }

  /** Returns when there is something to store, nothing left to do here, or the task is due to be renewed. */
  async #workUntilCommit(execution: Execution): Promise<void> {
    for (;;) {
      execution.fault ??= this.#unreadable;
      await execution.advance();
      if (execution.fault || execution.closing) return;
      if (!execution.hasUndelivered && !this.host.closing.aborted) {
        execution.launch();
        // Steps that end at once share this commit.
        if (execution.running.size > 0) await drainMicrotasks();
        if (execution.hasNews && execution.commands.length === 0) continue;
      }
      if (execution.commands.length > 0) return;
      if (execution.running.size === 0 && (execution.isBlocked || this.host.closing.aborted)) return;

      const [oldest] = execution.running;
      const renewMs = this.#receivedMs + execution.info.taskTimeoutMs / 2;
      const waitMs = Math.min(renewMs, (oldest?.startedMs ?? Infinity) + leaseAfterMs(execution)) - performance.now();
      if (waitMs <= 0) return;
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        execution.onNews = resolve;
        timer = setTimeout(resolve, Math.ceil(waitMs));
      });
      clearTimeout(timer);
    }
  }

  async #commit(execution: Execution): Promise<boolean> {
    if (execution.closing) return await this.#complete([execution.closing], { force: false, takeNext: false });

    const commands = takeCommands(execution.commands);
    const hasOutcome = commands.some((command) => command.recordMarkerCommandAttributes?.details);
    const revocations: (() => void)[] = [];
    for (const work of execution.running) {
      if (performance.now() - work.startedMs < leaseAfterMs(execution)) break;
      execution.running.delete(work);
      const { command, revoke } = this.host.leases.open(execution.info, work);
      commands.push(command);
      revocations.push(revoke);
    }
    const hasUnstored = execution.running.size > 0 || execution.commands.length > 0;
    const isClosing = this.host.closing.aborted;
    // A closing runner starts nothing, and leaves a task behind for whatever it did not start.
    const isIdle = execution.isBlocked && !execution.hasNews && !execution.hasUndelivered;
    const force = isClosing || hasOutcome || hasUnstored || !isIdle;
    try {
      return await this.#complete(commands, { force, takeNext: hasUnstored || !isClosing });
    } catch (error) {
      for (const revoke of revocations) revoke();
      throw error;
    }
  }

  async #complete(commands: Command[], { force, takeNext }: { force: boolean; takeNext: boolean }): Promise<boolean> {
    const { service, namespace, identity } = this.host.server;
    const { workflowTask, resetHistoryEventId } = await service.call('respondWorkflowTaskCompleted', {
      namespace,
      identity,
      taskToken: this.task.taskToken,
      commands,
      forceCreateNewWorkflowTask: force,
      returnNewWorkflowTask: takeNext,
      queryResults: Object.fromEntries(Object.keys(this.task.queries ?? {}).map((id) => [id, NO_QUERIES])),
    });
    if (!workflowTask?.taskToken?.length) return false;
    // The server discarded the last task's events, and their ids will be used again.
    this.#journal.lastEventId = Number(resetHistoryEventId) || this.#journal.lastEventId;
    this.task = workflowTask;
    this.#receivedMs = performance.now();
    return true;
  }

  /** Fails the task, which leaves the run open for a runner with the right code. */
  async #stall(execution: Execution, fault: Error): Promise<undefined> {
    execution.unload();
    const { server, closing } = this.host;
    const { logger, taskTimeoutMs } = execution.info;
    const stored = storeError(fault);
    const attempt = this.task.attempt ?? 1;
    if (this.#journal.lastTaskFailure === stored.message) {
      // The server offers a failed task again at once.
      const delayMs = Math.min(attempt * 250, taskTimeoutMs / 2);
      await sleep(delayMs, undefined, { signal: closing }).catch(() => {});
    } else {
      logger.error(fault.message);
      // The history records a task's failure only on its first attempt. After a crash, this is a later attempt.
      if (attempt > 1 && !(await this.#complete([], { force: true, takeNext: true }))) return;
    }
    await server.service.call('respondWorkflowTaskFailed', {
      namespace: server.namespace,
      identity: server.identity,
      taskToken: this.task.taskToken,
      cause: enums.WorkflowTaskFailedCause.WORKFLOW_TASK_FAILED_CAUSE_WORKFLOW_WORKER_UNHANDLED_FAILURE,
      failure: toFailure(stored),
    });
  }

  async #refuseQuery(): Promise<undefined> {
    const { service, namespace } = this.host.server;
    const { resultType: completedType, errorMessage } = NO_QUERIES;
    const { taskToken } = this.task;
    await service.call('respondQueryTaskCompleted', { namespace, taskToken, completedType, errorMessage });
  }
}

function leaseAfterMs({ info }: Execution): number {
  return Math.min(LEASE_AFTER_MS, info.taskTimeoutMs / 4);
}

function takeCommands(queue: Command[]): Command[] {
  let bytes = 0;
  const overflow = queue.findIndex(
    (command, index) => (bytes += commandBytes(command)) > MAX_COMMIT_BYTES && index > 0,
  );
  return queue.splice(0, overflow < 0 ? queue.length : overflow);
}
