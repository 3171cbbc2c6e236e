import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { WorkflowHandle } from '@temporalio/client';
import type { Answer } from '../workflow/patterns/answers.js';
import {
  ANSWER_QUERY,
  isDroppedWithTask,
  RENEWING,
  REQUEST_SIGNAL,
  type RequestEnvelope,
} from '../workflow/patterns/request-protocol.js';

// The caller's side of `serveRequests` and `runEntity`.

export interface WorkflowRequestOptions {
  /** Requests with one id are handled once, and get the same answer. New unless given. */
  id?: string;
  /** 60 s unless given. The request may still be handled afterwards. */
  timeoutMs?: number;
}

/** The handler refused a request, with this `type` of failure, or no answer came in time (`Timeout`). */
export class WorkflowRequestError extends Error {
  override readonly name = 'WorkflowRequestError';

  constructor(
    message: string,
    readonly type: string,
  ) {
    super(message);
  }
}

type Ask = <Result>(
  handle: WorkflowHandle,
  name: string,
  input?: unknown,
  options?: WorkflowRequestOptions,
) => Promise<Result>;

export interface ActivityRequester {
  /** For the worker that takes the answers. */
  activities: { waybillTakeAnswer: (answer: Answer) => Promise<void> };
  request: Ask;
}

const POLL_DELAY_MS = 50;
const MAX_POLL_DELAY_MS = 1000;

/** Makes an `Ask` of a way to get the answer, which must give up when `signal` is aborted. */
function asking(
  getAnswer: (handle: WorkflowHandle, request: RequestEnvelope, signal: AbortSignal) => Promise<Answer>,
): Ask {
  return async <Result>(
    handle: WorkflowHandle,
    name: string,
    input?: unknown,
    { id = randomUUID(), timeoutMs = 60_000 }: WorkflowRequestOptions = {},
  ) => {
    const signal = AbortSignal.timeout(timeoutMs);
    const { result, error } = await handle.client
      .withAbortSignal(signal, () => getAnswer(handle, { id, name, input }, signal))
      .catch((cause: unknown) => {
        if (!signal.aborted) throw cause;
        throw new WorkflowRequestError(`${handle.workflowId} did not answer ${name} in ${timeoutMs} ms.`, 'Timeout');
      });
    if (error) throw new WorkflowRequestError(error.message, error.type);
    return result as Result;
  };
}

/** One call, and the quickest way. It needs a worker to be up. */
export const requestByUpdate: Ask = asking(async (handle, { id, name, input }, signal) => {
  for (;;) {
    try {
      return { id, result: await handle.executeUpdate(name, { args: [input], updateId: id }) };
    } catch (error) {
      const { name: errorName, cause } = error as Error & { cause?: Error & { type?: string } };
      if (errorName === 'WorkflowUpdateFailedError' && cause) {
        if (cause.type !== RENEWING) return { id, error: { type: cause.type ?? cause.name, message: cause.message } };
      } else if (!isDroppedWithTask(error)) throw error;
      await sleep(POLL_DELAY_MS, undefined, { signal });
    }
  }
});

/** Signals, which stores the request even while no worker is up, and polls for the answer. */
export const requestByQuery: Ask = asking(async (handle, request, signal) => {
  await handle.signal(REQUEST_SIGNAL, request);
  for (let delayMs = POLL_DELAY_MS; ; delayMs = Math.min(delayMs * 1.5, MAX_POLL_DELAY_MS)) {
    const answer = await handle.query<Answer | null, [string]>(ANSWER_QUERY, request.id);
    if (answer) return answer;
    await sleep(delayMs, undefined, { signal });
  }
});

/**
 * Signals, and has the answer pushed to an activity in this process. Run a worker with `activities` on `taskQueue`,
 * which no other process may poll.
 */
export function createActivityRequester(taskQueue: string): ActivityRequester {
  const listeners = new Set<{ workflowId: string; id: string; resolve: (answer: Answer) => void }>();
  return {
    activities: {
      async waybillTakeAnswer(answer) {
        const { activityInfo } = await import('@temporalio/activity');
        const from = activityInfo().workflowExecution?.workflowId;
        for (const { workflowId, id, resolve } of listeners)
          if (id === answer.id && workflowId === from) resolve(answer);
      },
    },
    request: asking(async (handle, request, signal) => {
      const listener = { workflowId: handle.workflowId, id: request.id, resolve: (_answer: Answer) => {} };
      try {
        return await new Promise<Answer>((resolve, reject) => {
          listener.resolve = resolve;
          listeners.add(listener);
          signal.addEventListener('abort', () => reject(signal.reason as Error));
          const replyTo = { activity: 'waybillTakeAnswer', taskQueue };
          handle.signal(REQUEST_SIGNAL, { ...request, replyTo }).catch(reject);
        });
      } finally {
        listeners.delete(listener);
      }
    }),
  };
}
