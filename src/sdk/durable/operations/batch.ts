import { type BatchItem, BatchResult, type CompletionReason } from './batch-result.js';
import { runChild } from './child-context.js';
import { CancelledError, type ChildContextError } from '../errors.js';
import { checkName, type Label } from '../replay/label.js';
import { OperationScope } from './scope.js';
import type { CompletionConfig, ParallelConfig } from '../types.js';
import { watchCancellation } from './values.js';

export interface Job<Value> {
  name: string | undefined;
  run: (scope: OperationScope) => Promise<Value>;
}

/** Runs the jobs of `map` or `parallel`. Only they are recorded: the order of their outcomes decides the rest. */
export async function runBatch<Value>(
  parent: OperationScope,
  label: Label,
  jobs: Job<Value>[],
  { maxConcurrency = Infinity, completionConfig = {}, itemSerdes }: ParallelConfig<Value> = {},
): Promise<BatchResult<Value>> {
  checkConfig(maxConcurrency, completionConfig);
  const names = jobs.map((job) => checkName(job.name));
  parent.execution.note(label);
  const isCancelled = watchCancellation(parent);
  const scope = new OperationScope(parent.execution, '', parent);
  // The batch has no code of its own that could be waiting for anything but its items.
  scope.awaitedCount = 1;

  return await new Promise((resolve, reject) => {
    const items: BatchItem<Value>[] = [];
    const counts = { total: jobs.length, successes: 0, failures: 0, running: 0 };

    const start = (job: Job<Value>, index: number): void => {
      const item: BatchItem<Value> = { index, status: 'STARTED' };
      items.push(item);
      counts.running++;
      const end = (ending: Partial<BatchItem<Value>>): void => {
        if (scope.isOver) return;
        Object.assign(item, ending);
        counts.running--;
        if (item.status === 'SUCCEEDED') counts.successes++;
        else counts.failures++;
        proceed();
      };
      const itemLabel = { key: `${label.key}.${index + 1}`, kind: 'item', name: names[index] ?? '' };
      runChild(scope, itemLabel, job.run, itemSerdes).then(
        (result) => end({ status: 'SUCCEEDED', result }),
        (error: ChildContextError) => end({ status: 'FAILED', error }),
      );
    };

    const proceed = (): void => {
      if (isCancelled() && counts.successes < counts.total) {
        // The items that are running get to clean up first.
        if (counts.running > 0) return;
        scope.abandon();
        return reject(new CancelledError());
      }
      const reason = completionReason(counts, completionConfig);
      if (reason) {
        scope.abandon();
        return resolve(new BatchResult(items, reason));
      }
      for (let job; counts.running < maxConcurrency && (job = jobs[items.length]);) start(job, items.length);
    };
    proceed();
  });
}

function completionReason(
  { total, successes, failures }: { total: number; successes: number; failures: number },
  { minSuccessful, toleratedFailureCount: count, toleratedFailurePercentage: percentage }: CompletionConfig,
): CompletionReason | undefined {
  const hasNoRule = minSuccessful === undefined && count === undefined && percentage === undefined;
  if (failures > (count ?? (hasNoRule ? 0 : Infinity)) || failures * 100 > (percentage ?? 100) * total) {
    return 'FAILURE_TOLERANCE_EXCEEDED';
  }
  if (successes + failures === total) return 'ALL_COMPLETED';
  return successes >= (minSuccessful ?? Infinity) ? 'MIN_SUCCESSFUL_REACHED' : undefined;
}

function checkConfig(maxConcurrency: number, completion: CompletionConfig): void {
  for (const [name, value, least, most] of [
    ['maxConcurrency', maxConcurrency, 1, Infinity],
    ['minSuccessful', completion.minSuccessful, 1, Infinity],
    ['toleratedFailureCount', completion.toleratedFailureCount, 0, Infinity],
    ['toleratedFailurePercentage', completion.toleratedFailurePercentage, 0, 100],
  ] as const) {
    if (value === undefined || (typeof value === 'number' && value >= least && value <= most)) continue;
    const range = most === Infinity ? `from ${least} up` : `from ${least} to ${most}`;
    throw new RangeError(`${name} must be a number ${range}, but found ${String(value)}.`);
  }
}
