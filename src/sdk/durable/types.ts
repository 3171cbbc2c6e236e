import type { Trigger } from '../workflow/triggers.js';
import type { BatchResult } from './operations/batch-result.js';
import type { Duration } from './duration.js';
import type { Serdes } from './serdes.js';
import type { RetryStrategy, WaitStrategy } from './strategies.js';

export type DurableLogger = Record<'debug' | 'info' | 'warn' | 'error', (...args: unknown[]) => void>;

export interface DurableFunction<Input = unknown, Output = unknown> {
  /** The workflow type of its runs. */
  readonly name: string;
  readonly triggers?: Trigger[];
  handler(input: Input, context: DurableContext): Promise<Output>;
}

export interface StepContext {
  logger: DurableLogger;
  /** From 1. */
  attempt: number;
  /** The same for every attempt of this step, also after a reset. Give it to the system that the step calls. */
  idempotencyKey: string;
  /** Aborted when the run is cancelled, or can no longer use the step's result. */
  signal: AbortSignal;
}

export const StepSemantics = {
  /** An attempt that a crash interrupted runs again. */
  AtLeastOncePerRetry: 'AT_LEAST_ONCE_PER_RETRY',
  /** An attempt that a crash interrupted counts as failed, and the retry strategy decides. */
  AtMostOncePerRetry: 'AT_MOST_ONCE_PER_RETRY',
} as const;
export type StepSemantics = (typeof StepSemantics)[keyof typeof StepSemantics];

export interface StepConfig<Value> {
  retryStrategy?: RetryStrategy;
  semantics?: StepSemantics;
  serdes?: Serdes<Value>;
}

export interface InvokeConfig<Input, Output> {
  /** The caller's own unless given. */
  taskQueue?: string;
  payloadSerdes?: Serdes<Input>;
  resultSerdes?: Serdes<Output>;
}

export interface CreateCallbackConfig<Value = string> {
  timeout?: Duration;
  /** The longest silence allowed between heartbeats. */
  heartbeatTimeout?: Duration;
  /** Without it, the result is the text that was sent. */
  serdes?: Pick<Serdes<Value>, 'deserialize'>;
}

export interface WaitForCallbackConfig<Value = string> extends CreateCallbackConfig<Value> {
  /** For the submitter. */
  retryStrategy?: RetryStrategy;
}

export interface WaitForConditionConfig<State> {
  initialState: State;
  waitStrategy: WaitStrategy<State>;
  serdes?: Serdes<State>;
}

export interface ChildConfig<Value> {
  serdes?: Serdes<Value>;
}

/** With none of these, the first failure ends a batch. */
export interface CompletionConfig {
  minSuccessful?: number;
  toleratedFailureCount?: number;
  /** From 0 to 100, of all the items. */
  toleratedFailurePercentage?: number;
}

export interface ParallelConfig<Value> {
  maxConcurrency?: number;
  completionConfig?: CompletionConfig;
  itemSerdes?: Serdes<Value>;
}

export interface MapConfig<Item, Value> extends ParallelConfig<Value> {
  itemNamer?: (item: Item, index: number) => string;
}

export type StepFunc<Value> = (context: StepContext) => Value | Promise<Value>;
export type ChildFunc<Value> = (context: DurableContext) => Promise<Value>;
export type CheckFunc<State> = (state: State, context: StepContext) => State | Promise<State>;
export type SubmitterFunc = (callbackId: string, context: StepContext) => unknown;
export type MapFunc<Item, Value> = (
  context: DurableContext,
  item: Item,
  index: number,
  items: readonly Item[],
) => Promise<Value>;
export type Branch<Value> = ChildFunc<Value> | { name?: string; func: ChildFunc<Value> };

/** An operation's arguments, with or without a name before them. */
export type Named<Args extends unknown[]> = [name: string | undefined, ...Args] | Args;

type Target<Input, Output> = DurableFunction<Input, Output> | string;

/** The operations of a durable function. Each is recorded, and gives its recorded result when the function is replayed. */
export interface DurableContext {
  /** Silent while the function is replayed. */
  readonly logger: DurableLogger;
  /** `durableExecutionArn` is the run's id, which is its workflow id. */
  readonly executionContext: { readonly durableExecutionArn: string };

  /** Runs `body`, with retries, and stores its result before giving it. */
  step<Value>(name: string | undefined, body: StepFunc<Value>, config?: StepConfig<Value>): Promise<Value>;
  step<Value>(body: StepFunc<Value>, config?: StepConfig<Value>): Promise<Value>;

  wait(name: string | undefined, duration: Duration): Promise<void>;
  wait(duration: Duration): Promise<void>;

  /** Runs another durable function, or any workflow, as a child. */
  invoke<Input, Output>(
    name: string | undefined,
    target: Target<Input, Output>,
    input: Input,
    config?: InvokeConfig<Input, Output>,
  ): Promise<Output>;
  invoke<Input, Output>(
    target: Target<Input, Output>,
    input?: Input,
    config?: InvokeConfig<Input, Output>,
  ): Promise<Output>;

  /** Gives the promise of a result from outside, and the id with which to send it. */
  createCallback<Value = string>(
    name: string | undefined,
    config?: CreateCallbackConfig<Value>,
  ): Promise<[Promise<Value>, string]>;
  createCallback<Value = string>(config?: CreateCallbackConfig<Value>): Promise<[Promise<Value>, string]>;

  /** Creates a callback, hands its id to `submitter` in a step, and waits for the result. */
  waitForCallback<Value = string>(
    name: string | undefined,
    submitter: SubmitterFunc,
    config?: WaitForCallbackConfig<Value>,
  ): Promise<Value>;
  waitForCallback<Value = string>(submitter: SubmitterFunc, config?: WaitForCallbackConfig<Value>): Promise<Value>;

  /** Runs `check` as a step again and again, for as long as the wait strategy says. */
  waitForCondition<State>(
    name: string | undefined,
    check: CheckFunc<State>,
    config: WaitForConditionConfig<State>,
  ): Promise<State>;
  waitForCondition<State>(check: CheckFunc<State>, config: WaitForConditionConfig<State>): Promise<State>;

  /** Groups operations. Once the group's result is stored, a replay skips `body`. */
  runInChildContext<Value>(
    name: string | undefined,
    body: ChildFunc<Value>,
    config?: ChildConfig<Value>,
  ): Promise<Value>;
  runInChildContext<Value>(body: ChildFunc<Value>, config?: ChildConfig<Value>): Promise<Value>;

  /** Runs `body` for each item, each in a child context. */
  map<Item, Value>(
    name: string | undefined,
    items: readonly Item[],
    body: MapFunc<Item, Value>,
    config?: MapConfig<Item, Value>,
  ): Promise<BatchResult<Value>>;
  map<Item, Value>(
    items: readonly Item[],
    body: MapFunc<Item, Value>,
    config?: MapConfig<Item, Value>,
  ): Promise<BatchResult<Value>>;

  /** Runs each branch in a child context. */
  parallel<Value>(
    name: string | undefined,
    branches: readonly Branch<Value>[],
    config?: ParallelConfig<Value>,
  ): Promise<BatchResult<Value>>;
  parallel<Value>(branches: readonly Branch<Value>[], config?: ParallelConfig<Value>): Promise<BatchResult<Value>>;

  /** `Promise`'s combinators, for operations. */
  readonly promise: {
    all<Value>(...args: Named<[promises: Promise<Value>[]]>): Promise<Value[]>;
    allSettled<Value>(...args: Named<[promises: Promise<Value>[]]>): Promise<PromiseSettledResult<Value>[]>;
    any<Value>(...args: Named<[promises: Promise<Value>[]]>): Promise<Value>;
    race<Value>(...args: Named<[promises: Promise<Value>[]]>): Promise<Value>;
  };

  /** `modeAware: false` logs during replay too. */
  configureLogger(config: { customLogger?: DurableLogger; modeAware?: boolean }): void;
}
