// An expression may take a second, so it is evaluated in a thread of its own, and never inside a transaction.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { StoredEvent } from '../database/index.js';
import type { Answer, Question } from './evaluation-thread.js';

// A thread cannot load TypeScript, so this names the built file also when the source is what runs.
const THREAD_FILE = new URL('../../dist/events/evaluation-thread.js', import.meta.url);
const MAX_HEAP_MB = 256;

let thread: Worker | undefined;
/** The thread's queue, and each tenant's queue for a place in that one. */
const queues = new Map<string, Promise<unknown>>();

function inTurn<Result>(queue: string, task: () => Promise<Result>): Promise<Result> {
  const result = (queues.get(queue) ?? Promise.resolve()).then(task);
  queues.set(
    queue,
    result.catch(() => {}),
  );
  return result;
}

async function ask(question: Question): Promise<Answer> {
  const worker = (thread ??= new Worker(THREAD_FILE, {
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
  }));
  worker.ref();
  worker.postMessage(question);
  try {
    const [answer] = await once(worker, 'message');
    worker.unref();
    return answer as Answer;
  } catch (error) {
    // It ran out of memory, which ends it. The next question starts another.
    thread = undefined;
    throw error;
  }
}

/** Tenants take turns, so one with slow expressions delays another by at most one of them at a time. */
export async function evaluateExpression(
  expression: string,
  { tenantId, before, after }: StoredEvent,
): Promise<unknown> {
  const answer = await inTurn(tenantId, () =>
    inTurn('thread', () => ask({ expression, variables: { before, after } })),
  );
  if ('error' in answer) throw new Error(answer.error);
  return answer.json === undefined ? undefined : JSON.parse(answer.json);
}
