import { type Duration, msToNumber } from '@temporalio/common';
import {
  condition,
  getExternalWorkflowHandle,
  isCancellation,
  log,
  setHandler,
  sleep,
  workflowInfo,
} from '@temporalio/workflow';
import { type Answer, failedAnswer, isRefusal, jsonBytes, RecentAnswers } from './answers.js';
import { acknowledgeSignal, type Submission, submitSignal } from './batch-protocol.js';
import { Outbox } from './outbox.js';
import { isRenewalDue, renew, type RenewalOptions } from './continue-as-new.js';

/** Half of what an activity's input may be. */
const MAX_BATCH_BYTES = 1_000_000;
const ACKNOWLEDGE_DELAYS_MS = [1000, 5000, 25_000];

interface Waiting<Item> {
  id: string;
  item: Item;
  callers: string[];
  arrivedMs: number;
}
type Acknowledgement = [caller: string, Answer[]];

/** What one run of a batcher hands to the next. */
export interface CarriedBatcher<Item = unknown> {
  waiting: Waiting<Item>[];
  answers: Answer[];
  acknowledgements: Acknowledgement[];
}

export interface BatcherOptions<Item> extends RenewalOptions<CarriedBatcher<Item>> {
  /** Usually an activity. It may give one result for each item, in order. If it fails, every caller gets the failure. */
  write: (batch: { id: string; item: Item }[]) => Promise<unknown[] | void>;
  /** 100 unless given. */
  maxSize?: number;
  /** How long the first item of a batch waits for others, 20 seconds unless given. */
  maxWait?: Duration;
}

/** Gathers what workflows send with `submitToBatcher`, and writes it in batches, one at a time. */
export async function runBatcher<Item>(options: BatcherOptions<Item>): Promise<never> {
  const { write, maxSize = 100, maxWait = '20 seconds', carried } = options;
  if (!(maxSize >= 1)) throw new RangeError(`maxSize must be at least 1, but found ${maxSize}.`);
  const maxWaitMs = msToNumber(maxWait);
  const waiting = new Map(carried?.waiting.map((each) => [each.id, each]));
  const answers = new RecentAnswers(carried?.answers);
  const acknowledgements = new Outbox(acknowledge, carried?.acknowledgements);
  let messageCount = 0;

  setHandler(submitSignal, (submission) => {
    messageCount++;
    if (typeof submission?.id !== 'string') return log.warn('A submission lacks its id');
    const { id, item, replyTo } = submission as Submission<Item>;
    const callers = typeof replyTo === 'string' && replyTo ? [replyTo] : [];
    const known = answers.get(id);
    const earlier = waiting.get(id);
    if (known) for (const caller of callers) acknowledgements.add([caller, [known]]);
    else if (earlier) earlier.callers = [...new Set([...earlier.callers, ...callers])];
    else waiting.set(id, { id, item, callers, arrivedMs: Date.now() });
  });

  const isDue = (): boolean => messageCount > 0 && isRenewalDue(messageCount, options);
  for (;;) {
    await condition(() => waiting.size > 0 || isDue());
    // A run writes a batch before it continues as new, so that a flood of submissions cannot keep it from writing at
    // all.
    const [first] = waiting.values();
    const waitMs = first ? first.arrivedMs + maxWaitMs - Date.now() : 0;
    const isReady = waitMs <= 0 || !(await condition(() => waiting.size >= maxSize || isDue(), waitMs));
    if (first && (isReady || waiting.size >= maxSize)) await flush();
    if (!isDue()) continue;
    await renew(
      { waiting: [...waiting.values()], answers: answers.carry(), acknowledgements: acknowledgements.carry() },
      options,
    );
    // The backlog is too large to pass to a new run, so this run works it down first.
    await (waiting.size > 0 ? flush() : sleep('1 second'));
  }

  async function flush(): Promise<void> {
    const batch = takeBatch(waiting.values(), maxSize);
    const outcomes = await writeBatch(write, batch);
    const byCaller = new Map<string, Answer[]>();
    for (const outcome of outcomes) {
      const answer = answers.add(outcome);
      for (const caller of waiting.get(answer.id)?.callers ?? []) {
        byCaller.set(caller, [...(byCaller.get(caller) ?? []), answer]);
      }
      waiting.delete(answer.id);
    }
    for (const acknowledgement of byCaller) acknowledgements.add(acknowledgement);
  }
}

function takeBatch<Item>(waiting: Iterable<Waiting<Item>>, maxSize: number): { id: string; item: Item }[] {
  const batch = [];
  let bytes = 0;
  for (const { id, item } of waiting) {
    bytes += jsonBytes({ id, item });
    if (batch.length >= maxSize || (bytes > MAX_BATCH_BYTES && batch.length > 0)) break;
    batch.push({ id, item });
  }
  return batch;
}

async function writeBatch<Item>(
  write: BatcherOptions<Item>['write'],
  batch: { id: string; item: Item }[],
): Promise<Answer[]> {
  try {
    const results = await write(batch);
    return batch.map(({ id }, index) => ({ id, result: results?.[index] }));
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return batch.map(({ id }) => failedAnswer(id, error));
  }
}

async function acknowledge([caller, answers]: Acknowledgement): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await getExternalWorkflowHandle(caller).signal(acknowledgeSignal, workflowInfo().workflowId, answers);
    } catch (error) {
      const delayMs = ACKNOWLEDGE_DELAYS_MS[attempt];
      if (delayMs === undefined || isCancellation(error)) throw error;
      await sleep(delayMs);
    }
  }
}
