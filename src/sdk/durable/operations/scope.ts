import { CancelledError } from '../errors.js';
import type { Execution } from '../replay/execution.js';

/** Something pending in a scope. `cancel` means that the run was cancelled; `abandon` that nobody needs it any more. */
export interface Pending {
  cancel(): void;
  abandon(): void;
}

/** An operation's promise. It tells its scope when it is awaited, which is how a run knows that it may be unloaded. */
export class OperationPromise<Value> implements Promise<Value> {
  readonly [Symbol.toStringTag] = 'Promise';
  #isAwaited = false;
  #isSettled = false;

  constructor(
    private readonly scope: OperationScope,
    readonly inner: Promise<Value>,
  ) {
    const settle = (): void => {
      this.#isSettled = true;
      if (this.#isAwaited) scope.awaitedCount--;
      scope.execution.wake();
    };
    inner.then(settle, settle);
  }

  // oxlint-disable-next-line unicorn/no-thenable -- being awaited is what this class exists to notice
  then<Result = Value, Other = never>(
    onValue?: ((value: Value) => Result | PromiseLike<Result>) | null,
    onError?: ((error: unknown) => Other | PromiseLike<Other>) | null,
  ): Promise<Result | Other> {
    if (!this.#isAwaited && !this.#isSettled) {
      this.#isAwaited = true;
      this.scope.awaitedCount++;
      this.scope.execution.wake();
    }
    return this.inner.then(onValue, onError);
  }

  catch<Other = never>(onError?: ((error: unknown) => Other | PromiseLike<Other>) | null): Promise<Value | Other> {
    return this.then(undefined, onError);
  }

  finally(onSettled?: (() => void) | null): Promise<Value> {
    return this.then().finally(onSettled);
  }
}

/** The function's own body, or that of a child context: it numbers its operations, and ends them when it ends. */
export class OperationScope implements Pending {
  readonly pending = new Set<Pending>();
  awaitedCount = 0;
  isOver = false;
  #operationCount = 0;
  #operationCountAtCancel = -1;
  #owesCancellation = false;

  constructor(
    readonly execution: Execution,
    private readonly prefix = '',
    private readonly parent?: OperationScope,
  ) {
    parent?.pending.add(this);
    execution.scopes.add(this);
  }

  get nextKey(): string {
    return `${this.prefix}${this.#operationCount + 1}`;
  }

  operation<Value>(body: (key: string) => Promise<Value>): Promise<Value> {
    if (this.isOver) return new Promise(() => {});
    this.execution.checkCaller(this);
    if (this.#owesCancellation) {
      this.#owesCancellation = false;
      this.#operationCountAtCancel = -1;
      return new OperationPromise(this, Promise.reject(new CancelledError()));
    }
    const key = this.nextKey;
    this.#operationCount++;
    const result = body(key);
    // A step that succeeds despite a cancellation keeps its result, since its effect has happened. The next operation
    // throws in its place, unless the function has meanwhile heard of the cancellation or moved on.
    result.then(
      () => (this.#owesCancellation ||= this.#operationCountAtCancel === this.#operationCount),
      (error) => (this.#owesCancellation &&= !(error instanceof CancelledError)),
    );
    return new OperationPromise(this, result);
  }

  cancel(): void {
    this.#operationCountAtCancel = this.#operationCount;
    for (const pending of this.pending) pending.cancel();
  }

  abandon(): void {
    this.isOver = true;
    for (const pending of this.pending) pending.abandon();
    this.parent?.pending.delete(this);
    this.execution.scopes.delete(this);
  }
}
