export { CallbackRefusedError } from './callbacks/answer.js';
export { type BatchItem, BatchItemStatus, type BatchResult, type CompletionReason } from './operations/batch-result.js';
export { durable, withDurableExecution } from './define.js';
export type { Duration } from './duration.js';
export {
  CallbackError,
  CallbackExternalError,
  CallbackSubmitterError,
  CallbackTimeoutError,
  CancelledError,
  ChildContextError,
  DurableOperationError,
  InvokeError,
  RunError,
  StepError,
  StepInterruptedError,
  WaitForConditionError,
} from './errors.js';
export type { RunHandle, Runner, RunOptions } from './runner/runner.js';
export {
  createClassSerdes,
  createClassSerdesWithDates,
  defaultSerdes,
  type Serdes,
  type SerdesContext,
} from './serdes.js';
export { type RunnerOptions, startRunner } from './runner/start-runner.js';
export {
  createRetryStrategy,
  createWaitStrategy,
  JitterStrategy,
  type RetryDecision,
  retryPresets,
  type RetryStrategy,
  type RetryStrategyConfig,
  type WaitForConditionDecision,
  type WaitStrategy,
  type WaitStrategyConfig,
} from './strategies.js';
export {
  type ChildConfig,
  type CompletionConfig,
  type CreateCallbackConfig,
  type DurableContext,
  type DurableFunction,
  type DurableLogger,
  type InvokeConfig,
  type MapConfig,
  type ParallelConfig,
  type StepConfig,
  type StepContext,
  StepSemantics,
  type WaitForCallbackConfig,
  type WaitForConditionConfig,
} from './types.js';
