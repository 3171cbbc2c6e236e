import { startTimer } from '../replay/commands.js';
import { durationMs } from '../duration.js';
import {
  CancelledError,
  StepError,
  StepInterruptedError,
  storeError,
  toError,
  WaitForConditionError,
  wrapError,
} from '../errors.js';
import type { Outcome } from '../replay/journal.js';
import { type Label, partOf } from '../replay/label.js';
import type { OperationScope } from './scope.js';
import { retryPresets } from '../strategies.js';
import {
  type CheckFunc,
  type DurableLogger,
  type StepConfig,
  type StepContext,
  type StepFunc,
  StepSemantics,
  type WaitForConditionConfig,
} from '../types.js';
import { restore, serdesContext, watchCancellation } from './values.js';

/** Where an operation stands: in which scope, under which label, and with which logger for its body. */
export interface Place {
  scope: OperationScope;
  label: Label;
  logger: DurableLogger;
}

export async function sleep(scope: OperationScope, label: Label, delayMs: number): Promise<void> {
  await scope.execution.request(scope, label, startTimer(label, delayMs)).outcome;
}

export async function runStep<Value>(
  place: Place,
  body: StepFunc<Value>,
  { retryStrategy = retryPresets.default, semantics, serdes }: StepConfig<Value> = {},
  Failure: typeof StepError = StepError,
): Promise<Value> {
  const { scope, label } = place;
  const isCancelled = watchCancellation(scope);
  for (let attempt = 1; ; attempt++) {
    // An at-most-once attempt runs only in the pass that recorded its start. A later pass cannot know whether it ran.
    let mayRun = semantics !== StepSemantics.AtMostOncePerRetry;
    if (!mayRun) {
      const begin = (): Outcome => {
        mayRun = true;
        return {};
      };
      await scope.execution.request(scope, partOf(label, `begin${attempt}`), begin).outcome;
    }

    const makeAttempt = async (abort: AbortController): Promise<Outcome> => {
      if (isCancelled()) throw new CancelledError();
      let value: Value;
      try {
        if (!mayRun) throw new StepInterruptedError();
        if (semantics === StepSemantics.AtMostOncePerRetry) mayRun = false;
        value = await body(stepContext(place, attempt, abort));
      } catch (error) {
        const { shouldRetry, delay = { seconds: 1 } } = retryStrategy(toError(error), attempt);
        return { error: storeError(error), againInMs: shouldRetry ? durationMs(delay) : undefined };
      }
      return { value: serdes ? await serdes.serialize(value, serdesContext(scope, label)) : value };
    };
    const outcome = await scope.execution.request(scope, attemptLabel(label, attempt), makeAttempt).outcome;

    if (!outcome.error) return await restore(scope, label, outcome.value, serdes);
    if (isCancelled()) throw new CancelledError();
    if (outcome.againInMs === undefined) throw wrapError(Failure, outcome.error);
    await sleep(scope, partOf(label, `delay${attempt}`), outcome.againInMs);
  }
}

export async function pollCondition<State>(
  place: Place,
  check: CheckFunc<State>,
  { initialState, waitStrategy, serdes }: WaitForConditionConfig<State>,
): Promise<State> {
  const { scope, label } = place;
  const isCancelled = watchCancellation(scope);
  let state = initialState;
  for (let attempt = 1; ; attempt++) {
    const makeCheck = async (abort: AbortController): Promise<Outcome> => {
      if (isCancelled()) throw new CancelledError();
      const next = await check(state, stepContext(place, attempt, abort));
      const decision = waitStrategy(next, attempt);
      return {
        value: serdes ? await serdes.serialize(next, serdesContext(scope, label)) : next,
        againInMs: decision.shouldContinue ? durationMs(decision.delay) : undefined,
      };
    };
    const outcome = await scope.execution.request(scope, attemptLabel(label, attempt), makeCheck).outcome;

    if (isCancelled()) throw new CancelledError();
    if (outcome.error) throw wrapError(WaitForConditionError, outcome.error);
    state = await restore(scope, label, outcome.value, serdes);
    if (outcome.againInMs === undefined) return state;
    await sleep(scope, partOf(label, `delay${attempt}`), outcome.againInMs);
  }
}

function attemptLabel(label: Label, attempt: number): Label {
  return attempt === 1 ? label : partOf(label, `attempt${attempt}`);
}

function stepContext({ scope, label, logger }: Place, attempt: number, abort: AbortController): StepContext {
  return {
    logger,
    attempt,
    idempotencyKey: `${scope.execution.info.originalRunId}.${label.key}`,
    // Node makes a controller's signal on first use, and making one costs as much as a small step.
    get signal() {
      return abort.signal;
    },
  };
}
