// Queries live only in memory. One sees every event acknowledged before it: while a workflow task is outstanding it
// rides along with one, and otherwise it is a task of its own.
import type { Call } from '../call.js';
import type { Context } from '../context.js';
import { ownTimeMs, isOpen, type RunHead } from '../execution/state.js';
import { ExhaustedCause } from '../protocol/enums.js';
import { Code, resourceExhausted, ServiceError, workflowNotReady } from '../protocol/errors.js';
import type { api, query } from '../protocol/proto.js';
import { tokenFormat } from '../protocol/tokens.js';
import { workflowQueueTask } from './dispatch.js';
import { runNotFound } from './lookup.js';
import { checkAnswerable, liveSticky } from './routing.js';
import { historyPage, runTaskFields } from './task-replies.js';

/** Workflow id, run id, query number. */
export const QUERY_TOKEN = tokenFormat('query', ['string', 'string', 'number']);

const MAX_QUERIES_PER_RUN = 1000;
const MAX_TASK_ATTEMPTS = 3;
/** For a call that has no deadline of its own. */
const MAX_WAIT_MS = 30_000;

interface Pending {
  readonly id: number;
  readonly query: query.IWorkflowQuery;
  isRiding: boolean;
  result?: query.IWorkflowQueryResult;
  wake?: () => void;
}

export class Queries {
  readonly #byRun = new Map<number, Map<number, Pending>>();
  #lastId = 0;

  add(runKey: number, query: query.IWorkflowQuery): Pending {
    const all = this.#byRun.get(runKey) ?? new Map<number, Pending>();
    if (all.size >= MAX_QUERIES_PER_RUN) {
      throw resourceExhausted(
        ExhaustedCause.BUSY_WORKFLOW,
        `More than ${MAX_QUERIES_PER_RUN} queries of this workflow are waiting.`,
      );
    }
    const pending = { id: ++this.#lastId, query, isRiding: true };
    this.#byRun.set(runKey, all.set(pending.id, pending));
    return pending;
  }

  remove(runKey: number, id: number): void {
    const all = this.#byRun.get(runKey);
    if (all?.delete(id) && all.size === 0) this.#byRun.delete(runKey);
  }

  get(runKey: number, id: number): Pending | undefined {
    return this.#byRun.get(runKey)?.get(id);
  }

  /** The queries for a workflow task that is starting. */
  riding(runKey: number): Record<string, query.IWorkflowQuery> | undefined {
    const all = this.#byRun.get(runKey);
    return (
      all && Object.fromEntries([...all.values()].flatMap(({ id, query, isRiding }) => (isRiding ? [[id, query]] : [])))
    );
  }

  /** Returns whether anyone was still waiting for it. */
  answer(runKey: number, id: number, result: query.IWorkflowQueryResult): boolean {
    const pending = this.get(runKey, id);
    if (!pending) return false;
    pending.result = result;
    pending.wake?.();
    return true;
  }
}

export function startQueryTasks(context: Context): void {
  context.matching.onStart('query', ({ owner, item }, { isSticky }): api.IPollWorkflowTaskQueueResponse | undefined => {
    const run = context.runs.byKey(owner);
    const pending = context.queries.get(owner, item);
    if (!run || !pending) return undefined;
    return {
      ...runTaskFields(run),
      ...(isSticky ? { history: {} } : historyPage(context, run, 1, { withUnrecorded: false })),
      taskToken: QUERY_TOKEN.write(run.head.workflowId, run.head.runId, item),
      query: pending.query,
      attempt: 1,
    };
  });
}

function refusalOf(head: RunHead, waitMs: number, wallMs: number): ServiceError | undefined {
  if (!isOpen(head)) {
    return head.lastStartedId
      ? undefined
      : workflowNotReady('Workflow execution closed before WorkflowTaskStarted event');
  }
  if (head.isDelayed && head.executionMs - ownTimeMs(head, wallMs) > waitMs)
    return workflowNotReady('Workflow task is not scheduled yet.');
  if (head.taskAttempt < MAX_TASK_ATTEMPTS) return undefined;
  return workflowNotReady('Unable to query workflow due to Workflow Task in failed state.');
}

export async function runQuery(
  context: Context,
  call: Call,
  key: number,
  query: query.IWorkflowQuery,
): Promise<query.IWorkflowQueryResult> {
  const { queries, runs, clock } = context;
  const endMs = performance.now() + (call.remainingMs < Infinity ? call.remainingMs : MAX_WAIT_MS);
  const pending = queries.add(key, query);
  try {
    const verdict = await runs.until(call, key, endMs - performance.now(), (run) => {
      if (pending.result) return true;
      if (!run) return runNotFound();
      const isIdle = !isOpen(run.head) || !(run.head.task || run.head.isDelayed);
      return refusalOf(run.head, endMs - performance.now(), clock.nowMs()) ?? (isIdle || undefined);
    });
    if (verdict instanceof ServiceError) throw verdict;
    pending.isRiding = false;
    if (verdict && !pending.result) await sendAlone(context, call, key, pending, endMs);
    if (pending.result) return pending.result;
    throw new ServiceError(
      Code.DEADLINE_EXCEEDED,
      'The query was not answered in time. Is a worker polling its task queue?',
    );
  } finally {
    queries.remove(key, pending.id);
  }
}

/** Tries the worker that has the run cached, and then any. */
async function sendAlone(context: Context, call: Call, key: number, pending: Pending, endMs: number): Promise<void> {
  const { runs, matching } = context;
  const id = { kind: 'query', owner: key, item: pending.id };
  for (const mayStick of [true, false]) {
    const run = runs.byKey(key);
    if (!run || pending.result) return;
    checkAnswerable(context, run.head);
    const sticky = liveSticky(context, run.head);
    const isSticky = mayStick && sticky !== undefined;
    if (mayStick && !isSticky) continue;
    await call.wait<true>(
      Math.min(endMs - performance.now(), (isSticky && sticky.timeoutMs) || Infinity),
      (deliver) => {
        pending.wake = () => deliver(true);
        matching.offer({ ...workflowQueueTask(run, isSticky ? sticky.queue : undefined), id }, { sticky: isSticky });
        return () => matching.remove(id);
      },
    );
  }
}
