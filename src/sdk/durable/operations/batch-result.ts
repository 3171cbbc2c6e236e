import type { ChildContextError } from '../errors.js';

/** STARTED is an item that was still running when its batch ended. */
export const BatchItemStatus = { SUCCEEDED: 'SUCCEEDED', FAILED: 'FAILED', STARTED: 'STARTED' } as const;
export type BatchItemStatus = keyof typeof BatchItemStatus;

export type CompletionReason = 'ALL_COMPLETED' | 'MIN_SUCCESSFUL_REACHED' | 'FAILURE_TOLERANCE_EXCEEDED';

export interface BatchItem<Value> {
  index: number;
  status: BatchItemStatus;
  result?: Value;
  error?: ChildContextError;
}

/** What `map` and `parallel` give. */
export class BatchResult<Value> {
  constructor(
    /** The items that were started, in the order of the input. */
    readonly all: BatchItem<Value>[],
    readonly completionReason: CompletionReason,
  ) {}

  succeeded(): (BatchItem<Value> & { result: Value })[] {
    return this.all.filter((item): item is typeof item & { result: Value } => item.status === 'SUCCEEDED');
  }

  failed(): (BatchItem<Value> & { error: ChildContextError })[] {
    return this.all.filter((item): item is typeof item & { error: ChildContextError } => item.status === 'FAILED');
  }

  started(): BatchItem<Value>[] {
    return this.all.filter((item) => item.status === 'STARTED');
  }

  getResults(): Value[] {
    return this.succeeded().map((item) => item.result);
  }

  getErrors(): ChildContextError[] {
    return this.failed().map((item) => item.error);
  }

  throwIfError(): void {
    const [error] = this.getErrors();
    if (error) throw error;
  }

  get status(): 'SUCCEEDED' | 'FAILED' {
    return this.hasFailure ? 'FAILED' : 'SUCCEEDED';
  }

  get hasFailure(): boolean {
    return this.failureCount > 0;
  }

  get successCount(): number {
    return this.succeeded().length;
  }

  get failureCount(): number {
    return this.failed().length;
  }

  get startedCount(): number {
    return this.started().length;
  }

  get totalCount(): number {
    return this.all.length;
  }
}
