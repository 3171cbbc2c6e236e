import { type Job, runBatch } from './batch.js';
import { createCallback, waitForCallback } from '../callbacks/callbacks.js';
import { runChild } from './child-context.js';
import { type Duration, durationMs } from '../duration.js';
import { invoke } from './invoke.js';
import { checkName } from '../replay/label.js';
import { loggerOf } from '../logger.js';
import { OperationPromise, type OperationScope } from './scope.js';
import { type Place, pollCondition, runStep, sleep } from './steps.js';
import type * as types from '../types.js';
import { type Named, StepSemantics } from '../types.js';

interface Logging {
  logger: types.DurableLogger;
  isQuietOnReplay: boolean;
}

function splitName<Args extends unknown[]>(args: Named<Args>): [string, ...Args] {
  const hasName = typeof args[0] === 'string' || (args[0] === undefined && args.length > 1);
  return (hasName ? [checkName(args[0] as string | undefined), ...args.slice(1)] : ['', ...args]) as [string, ...Args];
}

function expect(isMet: boolean, kind: string, what: string): void {
  if (!isMet) throw new TypeError(`${kind} needs ${what}.`);
}

function isFunction(value: unknown): value is (...args: never[]) => unknown {
  return typeof value === 'function';
}

/** Reads each operation's arguments, and gives it its place. Its members are closures, so they can be destructured. */
export function createContext(
  scope: OperationScope,
  logging: Logging = { logger: scope.execution.info.logger, isQuietOnReplay: true },
): types.DurableContext {
  const { execution } = scope;
  const operation = <Value>(kind: string, name: string, body: (place: Place) => Promise<Value>): Promise<Value> =>
    scope.operation((key) => body({ scope, label: { key, kind, name }, logger: logging.logger }));
  const inChild =
    <Value>(body: types.ChildFunc<Value>) =>
    (child: OperationScope): Promise<Value> =>
      body(createContext(child, { ...logging }));

  // The combined promise alone counts as awaited, so that the loser of a race does not make the function look idle.
  const combinator =
    <Result>(combine: (promises: Promise<never>[]) => Promise<Result>) =>
    (...args: Named<[Promise<unknown>[]]>): Promise<Result> => {
      const promises = splitName(args)[1].map((each) => (each instanceof OperationPromise ? each.inner : each));
      return new OperationPromise(scope, combine(promises as Promise<never>[]));
    };

  return {
    executionContext: { durableExecutionArn: execution.info.workflowId },

    logger: loggerOf((level) => (...args) => {
      if (!(logging.isQuietOnReplay && execution.isReplaying)) logging.logger[level](...args);
    }),

    configureLogger({ customLogger = logging.logger, modeAware = logging.isQuietOnReplay }) {
      logging.logger = customLogger;
      logging.isQuietOnReplay = modeAware;
    },

    step<Value>(...args: Named<[types.StepFunc<Value>, types.StepConfig<Value>?]>) {
      const [name, body, config] = splitName(args);
      expect(isFunction(body), 'step', 'a function');
      const isKnown = Object.values(StepSemantics).includes(config?.semantics ?? StepSemantics.AtLeastOncePerRetry);
      expect(isKnown, 'step', 'one of StepSemantics as its semantics');
      return operation('step', name, (place) => runStep(place, body, config));
    },

    wait(...args: Named<[Duration]>) {
      const [name, duration] = splitName(args);
      const delayMs = durationMs(duration);
      return operation('wait', name, ({ label }) => sleep(scope, label, delayMs));
    },

    invoke<Input, Output>(...args: unknown[]) {
      const [name, target, input, config] = hasInvokeName(args) ? args : [undefined, ...args];
      const type = typeof target === 'string' ? target : (target as types.DurableFunction | undefined)?.name;
      expect(Boolean(type), 'invoke', 'a durable function or the name of one');
      checkName(type);
      return operation('invoke', checkName((name as string | undefined) ?? type), ({ label }) =>
        invoke(scope, label, type ?? '', input as Input, config as types.InvokeConfig<Input, Output>),
      );
    },

    createCallback<Value>(...args: Named<[types.CreateCallbackConfig<Value>?]>) {
      const [name, config] = splitName(args);
      return operation('callback', name, async ({ label }): Promise<[Promise<Value>, string]> => {
        const { result, id } = await createCallback(scope, label, config);
        return [new OperationPromise(scope, result), id];
      });
    },

    waitForCallback<Value>(...args: Named<[types.SubmitterFunc, types.WaitForCallbackConfig<Value>?]>) {
      const [name, submitter, config] = splitName(args);
      expect(isFunction(submitter), 'waitForCallback', "a function that submits the callback's id");
      return operation('callback', name, (place) => waitForCallback(place, submitter, config));
    },

    waitForCondition<State>(...args: Named<[types.CheckFunc<State>, types.WaitForConditionConfig<State>]>) {
      const [name, check, config] = splitName(args);
      expect(isFunction(check) && isFunction(config?.waitStrategy), 'waitForCondition', 'a check and a waitStrategy');
      return operation('condition', name, (place) => pollCondition(place, check, config));
    },

    runInChildContext<Value>(...args: Named<[types.ChildFunc<Value>, types.ChildConfig<Value>?]>) {
      const [name, body, config] = splitName(args);
      expect(isFunction(body), 'runInChildContext', 'a function');
      return operation('context', name, ({ label }) => {
        execution.note(label);
        return runChild(scope, label, inChild(body), config?.serdes);
      });
    },

    map<Item, Value>(...args: Named<[readonly Item[], types.MapFunc<Item, Value>, types.MapConfig<Item, Value>?]>) {
      const [name, items, body, config] = splitName(args);
      expect(Array.isArray(items) && isFunction(body), 'map', 'an array and a function');
      const jobs = Array.from(items, (item, index): Job<Value> => ({
        name: config?.itemNamer?.(item, index),
        run: inChild((child) => body(child, item, index, items)),
      }));
      return operation('map', name, ({ label }) => runBatch(scope, label, jobs, config));
    },

    parallel<Value>(...args: Named<[readonly types.Branch<Value>[], types.ParallelConfig<Value>?]>) {
      const [name, branches, config] = splitName(args);
      expect(Array.isArray(branches), 'parallel', 'an array of branches');
      const jobs = Array.from(branches, (branch): Job<Value> => {
        const named = typeof branch === 'function' ? { name: undefined, func: branch } : branch;
        expect(isFunction(named?.func), 'parallel', 'a function, or { name, func }, for each branch');
        return { name: named.name, run: inChild(named.func) };
      });
      return operation('parallel', name, ({ label }) => runBatch(scope, label, jobs, config));
    },

    promise: {
      all: combinator((promises) => Promise.all(promises)),
      allSettled: combinator((promises) => Promise.allSettled(promises)),
      any: combinator((promises) => Promise.any(promises)),
      race: combinator((promises) => Promise.race(promises)),
    },
  };
}

/** `invoke('a', 'b')` could be a name and a target, or a target and its input. As in AWS's SDK, it is the former. */
function hasInvokeName([first, second]: unknown[]): boolean {
  if (first !== undefined && typeof first !== 'string') return false;
  return typeof second === 'string' || isFunction((second as Partial<types.DurableFunction> | undefined)?.handler);
}
