import { type Duration, msToNumber, WorkflowExecutionAlreadyStartedError } from '@temporalio/common';
import {
  ApplicationFailure,
  condition,
  getExternalWorkflowHandle,
  isCancellation,
  ParentClosePolicy,
  setHandler,
  startChild,
  uuid4,
  workflowInfo,
} from '@temporalio/workflow';
import { type Answer, resultOf } from './answers.js';
import { acknowledgeSignal, type Submission, submitSignal } from './batch-protocol.js';

const RESEND_AFTER_MS = 60_000;

export interface SubmitOptions {
  /** Items with one id are written once. Give one that lasts if the caller may submit again; new unless given. */
  id?: string;
  /** How many batchers share the load, 1 unless given. Every caller must give the same number. */
  shards?: number;
  /** Items with one key go to one shard. The id unless given. */
  shardKey?: string;
  /** Where a batcher that is not running is started. The caller's own unless given. */
  taskQueue?: string;
  /** Gives up with `BatchTimeout` after this long; the item may still be written. Without it, waits for good. */
  timeout?: Duration;
}

/** Module state belongs to one run: the sandbox gives each its own. */
const awaited = new Map<string, { answer?: Answer; count: number }>();

/**
 * Sends an item to the batcher of that workflow type, starting it if need be, and returns once the item is written,
 * with the result that the write gave for it. A batcher's workflow id is `<type>_<shard>`.
 */
export async function submitToBatcher<Result = void>(
  type: string | { name: string },
  item: unknown,
  { id = uuid4(), shards = 1, shardKey = id, taskQueue, timeout }: SubmitOptions = {},
): Promise<Result> {
  if (!Number.isInteger(shards) || shards < 1) {
    throw new RangeError(`shards must be a whole number from 1 up, but found ${shards}.`);
  }
  const workflowType = typeof type === 'string' ? type : type.name;
  const batcherId = `${workflowType}_${hash(shardKey) % shards}`;
  const deadlineMs = timeout === undefined ? Infinity : Date.now() + msToNumber(timeout);
  setHandler(acknowledgeSignal, takeAcknowledgement);
  const key = awaitedKey(batcherId, id);
  const slot = awaited.get(key) ?? { count: 0 };
  awaited.set(key, slot);
  slot.count++;
  try {
    // Sending again is harmless, and mends a lost acknowledgement or a batcher that was terminated.
    for (let waitMs = RESEND_AFTER_MS; !slot.answer; waitMs *= 2) {
      if (Date.now() >= deadlineMs) {
        throw ApplicationFailure.nonRetryable(`${batcherId} did not confirm the item ${id} in time.`, 'BatchTimeout');
      }
      await send(workflowType, batcherId, taskQueue, { id, item, replyTo: workflowInfo().workflowId });
      await condition(() => slot.answer !== undefined, Math.max(Math.min(waitMs, deadlineMs - Date.now()), 1));
    }
    return resultOf(slot.answer as Answer<Result>);
  } finally {
    if (--slot.count === 0) awaited.delete(key);
  }
}

function awaitedKey(batcherId: string, id: string): string {
  return JSON.stringify([batcherId, id]);
}

function takeAcknowledgement(batcherId: string, answers: Answer[]): void {
  for (const answer of Array.isArray(answers) ? answers : []) {
    const slot = awaited.get(awaitedKey(batcherId, answer?.id));
    if (slot) slot.answer = answer;
  }
}

async function send(type: string, workflowId: string, taskQueue: string | undefined, sent: Submission): Promise<void> {
  const trySignal = (): Promise<boolean> =>
    getExternalWorkflowHandle(workflowId)
      .signal(submitSignal, sent)
      .then(
        () => true,
        (error: unknown) => (isCancellation(error) ? Promise.reject(error as Error) : false),
      );
  if (await trySignal()) return;
  try {
    await startChild(type, { workflowId, taskQueue, parentClosePolicy: ParentClosePolicy.ABANDON });
  } catch (error) {
    if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
  }
  await trySignal();
}

/** FNV-1a. Runs in progress depend on it, so it cannot change. */
function hash(text: string): number {
  let value = 0x81_1c_9d_c5;
  for (let index = 0; index < text.length; index++) value = Math.imul(value ^ text.charCodeAt(index), 0x01_00_01_93);
  // The low bits alone mix poorly, and they are what a small number of shards looks at.
  return (value ^ (value >>> 16)) >>> 0;
}
