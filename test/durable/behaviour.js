// What a durable function does, on whichever server the caller supplies.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, Connection } from '@temporalio/client';
import { afterAll, beforeAll, describe, test } from 'vitest';
import {
  CallbackExternalError,
  CallbackTimeoutError,
  CancelledError,
  createClassSerdesWithDates,
  createRetryStrategy,
  createWaitStrategy,
  defaultSerdes,
  durable,
  InvokeError,
  retryPresets,
  startRunner,
  StepError,
  StepSemantics,
  withDurableExecution,
} from '../../src/sdk/durable/index.js';
import { eventually } from '../support/processes.js';

const MOMENT = { milliseconds: 1 };
const NO_RETRY = { retryStrategy: retryPresets.noRetry };
const fail = (message) => () => Promise.reject(new Error(message));
const aborted = (signal) => (signal.aborted ? Promise.resolve() : once(signal, 'abort'));

/** A promise with its `resolve`. */
function gate() {
  let open;
  const promise = new Promise((resolve) => (open = resolve));
  return Object.assign(promise, { open });
}

export function describeBehaviour(startServer) {
  let server;
  let client;
  beforeAll(async () => {
    server = await startServer();
    client = new Client({ connection: await Connection.connect({ address: server.address }) });
  });
  afterAll(async () => {
    await client?.connection.close();
    await server?.close();
  });

  /** Runners on a task queue of the test's own, which keep what they log. */
  const it = test.extend({
    // oxlint-disable-next-line no-empty-pattern -- vitest reads a fixture's needs from this pattern
    queue: async ({}, use) => {
      const name = randomUUID();
      const runners = [];
      const lines = [];
      const log = (...args) => lines.push(args.join(' '));
      const logger = { debug: log, info: log, warn: log, error: log };
      const open = async (functions, options) => {
        runners.push(await startRunner({ address: server.address, taskQueue: name, functions, logger, ...options }));
        return runners.at(-1);
      };
      const start = async (handler, { input, others = [], ...options } = {}) => {
        const main = durable('main', handler);
        const runner = await open([main, ...others], options);
        return { runner, ...(await runner.start(main, input)) };
      };
      await use({ name, lines, open, start, run: async (...args) => await (await start(...args)).result() });
      await Promise.all(runners.map((runner) => runner.close({ graceMs: 0 })));
    },
  });

  const eventsOf = async (id, kind) => {
    const { events } = await client.workflow.getHandle(id).fetchHistory();
    return events.map((event) => event[`${kind}EventAttributes`]).filter(Boolean);
  };
  const untilEvent = (id, kind) => eventually(async () => (await eventsOf(id, kind))[0]);

  describe.concurrent('steps', () => {
    it('stores each result before the code after it runs, and repeats none on replay', async ({ queue, expect }) => {
      const calls = [];
      const result = await queue.run(
        async (input, context) => {
          const first = await context.step('first', () => calls.push('first') && { at: new Date(0), input });
          const id = context.executionContext.durableExecutionArn;
          const stored = await context.step(async () =>
            (await eventsOf(id, 'markerRecorded')).map((m) => m.markerName),
          );
          await context.wait('pause', MOMENT);
          return [first, stored, await context.step('nothing', () => void calls.push('last'))];
        },
        { input: 'é' },
      );
      expect(result).toEqual([{ at: '1970-01-01T00:00:00.000Z', input: 'é' }, ['1 step first'], null]);
      expect(calls).toEqual(['first', 'last']);
    });

    it('retries as the strategy says, under one idempotency key', async ({ queue, expect }) => {
      const keys = new Set();
      const retryStrategy = createRetryStrategy({ initialDelay: MOMENT, retryableErrors: ['busy'] });
      const result = await queue.run(async (_, context) => {
        const flaky = ({ attempt, idempotencyKey }) =>
          keys.add(idempotencyKey) && attempt < 2 ? fail('busy')() : attempt;
        const attempts = await context.step('flaky', flaky, { retryStrategy });
        const error = await context.step(() => Promise.reject(new RangeError('no')), { retryStrategy }).catch((e) => e);
        return [attempts, error instanceof StepError, error.message, error.cause.name];
      });
      expect(result).toEqual([2, true, 'no', 'RangeError']);
      expect(keys.size).toBe(1);
    });

    it('keeps the idempotency key of a step that a reset repeats', async ({ queue, expect }) => {
      const keys = [];
      const { id, result } = await queue.start((_, context) =>
        context.step(({ idempotencyKey }) => keys.push(idempotencyKey)),
      );
      await result();
      const { events } = await client.workflow.getHandle(id).fetchHistory();
      await client.workflowService.resetWorkflowExecution({
        namespace: 'default',
        workflowExecution: { workflowId: id },
        workflowTaskFinishEventId: events.find((event) => event.workflowTaskCompletedEventAttributes).eventId,
        requestId: randomUUID(),
      });
      await client.workflow.getHandle(id).result();
      expect(keys).toEqual([keys[0], keys[0]]);
    });

    it('fails the run with an error that nothing catches', async ({ queue, expect }) => {
      const { id, result, runner } = await queue.start((_, context) => context.step(fail('no stock'), NO_RETRY));
      const failure = { status: 'failed', message: `The run ${id} failed: no stock`, cause: { name: 'StepError' } };
      await expect(result()).rejects.toMatchObject(failure);
      await expect(runner.getHandle(id).result()).rejects.toMatchObject(failure);
    });

    it('serialises with a custom serdes, however slow', async ({ queue, expect }) => {
      class Parcel {
        year() {
          return this.sent.at.getUTCFullYear();
        }
      }
      const slow = { serialize: async (n) => String(n), deserialize: (text) => sleep(30, BigInt(text)) };
      const result = await queue.run(async (_, context) => {
        const serdes = createClassSerdesWithDates(Parcel, ['sent.at']);
        const parcel = await context.step(() => ({ sent: { at: new Date(0) } }), { serdes });
        const big = await context.step(() => 2n ** 70n, { serdes: slow });
        await context.wait(MOMENT);
        return [parcel.year(), String(big + 1n)];
      });
      expect(result).toEqual([1970, '1180591620717411303425']);
    });

    it('names what is wrong with a result or an argument', async ({ queue, expect }) => {
      const messages = await queue.run(async (_, context) => {
        const found = [];
        for (const attempt of [
          () => context.step('big', () => 'x'.repeat(2 ** 20)),
          () => context.step('odd', () => 1n),
          () => context.step(() => context.wait(MOMENT), NO_RETRY),
          () => context.runInChildContext(() => context.wait(MOMENT)),
          () => context.wait({ minute: 5 }),
          () => context.wait({ seconds: -1 }),
          () => context.step('no body'),
          () => context.map([1], () => {}, { maxConcurrency: 0 }),
        ]) {
          await (async () => await attempt())().catch((error) => found.push(error.message));
        }
        return found;
      });
      expect(messages).toEqual(
        [
          /step "big" has 1048588 bytes; the limit is 1048576/,
          /step "odd" cannot be stored as JSON/,
          /A step cannot contain durable operations/,
          /must use the context that it is given/,
          /but not "minute"/,
          /seconds must be a number from 0 up/,
          /step needs a function/,
          /maxConcurrency must be a number from 1 up/,
        ].map((pattern) => expect.stringMatching(pattern)),
      );
    });

    it('lets a step outlast the task timeout without adding to history', async ({ queue, expect }) => {
      let calls = 0;
      const done = gate();
      const { id, result } = await queue.start(
        async (_, context) => {
          const long = context.step('long', () => ++calls && done);
          return [await context.promise.race([long, context.wait(MOMENT).then(() => 'timer')]), await long];
        },
        { taskTimeoutMs: 4000 },
      );
      await untilEvent(id, 'activityTaskScheduled');
      await sleep(5000);
      done.open('slow');
      expect(await result()).toEqual(['timer', 'slow']);
      expect(calls).toBe(1);
      expect((await eventsOf(id, 'workflowTaskCompleted')).length).toBeLessThan(6);
    });

    it('hands an interrupted step to the next runner: again, or as failed if at most once', async ({
      queue,
      expect,
    }) => {
      const calls = [];
      const handler = (isFirst) => async (_, context) => {
        const body = (name) => (step) => calls.push(name) && (isFirst ? aborted(step.signal) : 'done');
        const atMostOnce = { semantics: StepSemantics.AtMostOncePerRetry, ...NO_RETRY };
        return await Promise.all([
          context.step('again', body('again')),
          context.step('once', body('once'), atMostOnce).catch((error) => error.cause.name),
        ]);
      };
      const { id, runner } = await queue.start(handler(true));
      const leases = async () => (await client.workflow.getHandle(id).describe()).raw.pendingActivities;
      await eventually(async () => (await leases()).filter((lease) => lease.lastStartedTime).length === 2);
      await runner.close({ graceMs: 0 });
      const next = await queue.open([durable('main', handler(false))]);
      expect(await next.getHandle(id).result()).toEqual(['done', 'StepInterruptedError']);
      expect(calls).toEqual(['again', 'once', 'again']);
    });

    it('polls until a condition holds', async ({ queue, expect }) => {
      const result = await queue.run(async (_, context) => {
        const poll = (maxAttempts) =>
          context.waitForCondition((count) => count + 1, {
            initialState: 0,
            waitStrategy: createWaitStrategy({
              maxAttempts,
              initialDelay: MOMENT,
              shouldContinuePolling: (n) => n < 3,
            }),
          });
        return await Promise.all([poll(5), poll(2).catch((error) => `${error.name}: ${error.message}`)]);
      });
      expect(result).toEqual([3, 'WaitForConditionError: The condition was not met in 2 checks.']);
    });
  });

  describe.concurrent('replay', () => {
    it('logs each line once', async ({ queue, expect }) => {
      await queue.run(async (_, context) => {
        context.logger.info('begun');
        await context.step((step) => step.logger.info('inside'));
        context.logger.info('stepped');
        await context.wait({ milliseconds: 300 });
        context.logger.info('waited');
      });
      expect(queue.lines).toEqual(['begun', 'inside', 'stepped', 'waited']);
    });

    it('repeats the order in which concurrent branches went', async ({ queue, expect }) => {
      const orders = [];
      await queue.run(async (_, context) => {
        const order = [];
        const branch = async (name) => {
          for (const turn of [1, 2, 3])
            order.push(await context.step(name, () => sleep(Math.random() * 60, name + turn)));
        };
        await Promise.all(['a', 'b', 'c'].map(branch));
        orders.push(order);
        await context.wait({ milliseconds: 300 });
      });
      expect(orders.length).toBeGreaterThan(1);
      expect(new Set(orders.map(String)).size).toBe(1);
    });

    it('stays loaded while the function awaits something of its own', async ({ queue, expect }) => {
      const result = await queue.run(async (_, context) => {
        const [never] = await context.createCallback();
        await sleep(50);
        await context.promise.race([never, context.wait(MOMENT)]);
        await sleep(50);
        return await context.step(() => 'reached');
      });
      expect(result).toBe('reached');
    });

    it.for([
      ['asks for step "refund"', (context) => context.step('refund', fail('must not run'))],
      ['asks for wait "charge"', (context) => context.wait('charge', MOMENT)],
      ['returns', async () => {}],
      ['throws "typo"', fail('typo')],
    ])('stops when the code now %s, and goes on once it is fixed', async ([now, changed], { queue, expect }) => {
      let callbackId;
      const original = async (_, context) => {
        const charge = await context.step('charge', () => randomUUID());
        await context.waitForCallback((id) => (callbackId = id));
        return charge;
      };
      const { id, runner } = await queue.start(original);
      await eventually(() => callbackId);
      await runner.close();

      const wrong = await queue.open([durable('main', (_, context) => changed(context))]);
      await wrong.completeCallback(callbackId);
      const { failure } = await untilEvent(id, 'workflowTaskFailed');
      expect(failure.message).toContain(`operation 1 was recorded as step "charge", but the code now ${String(now)}.`);
      expect(queue.lines).toContain(failure.message);
      await wrong.close();

      const fixed = await queue.open([durable('main', original)]);
      const [charge] = await eventsOf(id, 'markerRecorded');
      expect(String(charge.details.outcome.payloads[0].data)).toContain(await fixed.getHandle(id).result());
    });

    it('reads a history of many pages', async ({ queue, expect }) => {
      const result = await queue.run(async (_, context) => {
        const values = await Promise.all(Array.from({ length: 1100 }, (_, index) => context.step(() => index)));
        await context.wait({ milliseconds: 300 });
        return values.reduce((sum, value) => sum + value);
      });
      expect(result).toBe((1099 * 1100) / 2);
    });
  });

  describe.concurrent('children and batches', () => {
    it('invokes other functions', async ({ queue, expect }) => {
      const double = durable('double', (n, context) => context.step(() => n * 2));
      const result = await queue.run(
        async (_, context) => {
          const error = await context.invoke('broken').catch((thrown) => thrown);
          const doubled = [await context.invoke(double, 2), await context.invoke('named', 'double', 4)];
          return [...doubled, error instanceof InvokeError, error.message];
        },
        { others: [double, durable('broken', fail('out of labels'))] },
      );
      expect(result).toEqual([4, 8, true, 'out of labels']);
    });

    it('skips a finished child context on replay, unless its result was too large to store', async ({
      queue,
      expect,
    }) => {
      const bodies = { small: 0, large: 0, steps: 0 };
      const result = await queue.run(async (_, context) => {
        const child = (name, length) =>
          context.runInChildContext(name, async (inner) => {
            bodies[name]++;
            return (await inner.step(() => ++bodies.steps && 'x')).repeat(length);
          });
        const lengths = [(await child('small', 1)).length, (await child('large', 3e6)).length];
        await context.wait({ milliseconds: 300 });
        return lengths;
      });
      expect(result).toEqual([1, 3e6]);
      expect(bodies).toEqual({ small: 1, large: 2, steps: 2 });
    });

    it('maps within the concurrency limit, and keeps the order of the input', async ({ queue, expect }) => {
      let [running, most] = [0, 0];
      const square = async (n) => {
        most = Math.max(most, ++running);
        await sleep(Math.random() * 20);
        running--;
        return n * n;
      };
      const result = await queue.run(async (_, context) => {
        const body = (child, n) => child.step(() => square(n));
        const batch = await context.map('squares', [1, 2, 3, 4, 5, 6, 7], body, { maxConcurrency: 3 });
        const empty = await context.map([], body);
        await context.wait(MOMENT);
        return [batch.getResults(), batch.completionReason, batch.status, empty.totalCount];
      });
      expect(result).toEqual([[1, 4, 9, 16, 25, 36, 49], 'ALL_COMPLETED', 'SUCCEEDED', 0]);
      expect(most).toBe(3);
    });

    it.for([
      [undefined, ['FAILURE_TOLERANCE_EXCEEDED', 1, 1]],
      [{ toleratedFailureCount: 1 }, ['FAILURE_TOLERANCE_EXCEEDED', 2, 2]],
      [{ toleratedFailureCount: 2 }, ['ALL_COMPLETED', 3, 2]],
      [{ toleratedFailurePercentage: 39 }, ['FAILURE_TOLERANCE_EXCEEDED', 2, 2]],
      [{ toleratedFailurePercentage: 40 }, ['ALL_COMPLETED', 3, 2]],
      [{ minSuccessful: 2 }, ['MIN_SUCCESSFUL_REACHED', 2, 1]],
    ])('ends a batch by the rule %j', async ([completionConfig, expected], { queue, expect }) => {
      const result = await queue.run(async (_, context) => {
        const body = async (_child, isGood) => isGood || (await fail('bad')());
        const batch = await context.map([true, false, true, false, true], body, {
          maxConcurrency: 1,
          completionConfig,
        });
        return [batch.completionReason, batch.successCount, batch.failureCount, batch.getErrors()[0].name];
      });
      expect(result).toEqual([...expected, 'ChildContextError']);
    });

    it("sums up a batch, and throws its first item's error when asked", async ({ queue, expect }) => {
      const result = await queue.run(async (_, context) => {
        const body = async (_child, isGood) => isGood || (await fail('bad')());
        const batch = await context.map([true, false], body, { completionConfig: { toleratedFailureCount: 1 } });
        try {
          return batch.throwIfError();
        } catch ({ errorType, message }) {
          return [batch.status, batch.hasFailure, batch.startedCount, batch.totalCount, errorType, message];
        }
      });
      expect(result).toEqual(['FAILED', true, 0, 2, 'ChildContextError', 'bad']);
    });

    it('logs where it is told to', async ({ queue, expect }) => {
      const lines = [];
      await queue.run(async (_, context) => {
        context.configureLogger({ customLogger: { info: (line) => lines.push(line) } });
        context.logger.info('here');
      });
      expect(lines).toEqual(['here']);
    });

    it('abandons the other branches once enough have succeeded', async ({ queue, expect }) => {
      const stopped = gate();
      const { id, result } = await queue.start(async (_, context) => {
        const batch = await context.parallel(
          [
            (child) => child.wait({ days: 1 }),
            (child) =>
              child.step(({ signal }) => aborted(signal).then(stopped.open)).then(() => child.step('late', () => 1)),
            { name: 'quick', func: (child) => child.step(() => 'won') },
          ],
          { completionConfig: { minSuccessful: 1 } },
        );
        await context.step(() => stopped);
        await context.wait(MOMENT);
        return [batch.getResults(), batch.startedCount];
      });
      expect(await result()).toEqual([['won'], 2]);
      expect(await eventsOf(id, 'timerCanceled')).toHaveLength(1);
      expect((await eventsOf(id, 'markerRecorded')).filter((each) => each.markerName.includes('late'))).toEqual([]);
    });
  });

  describe.concurrent('callbacks', () => {
    it('takes one answer over HTTP, and refuses the rest', async ({ queue, expect, onTestFinished }) => {
      const ids = [];
      const { runner, result } = await queue.start(async (_, context) => {
        const submit = (id) => ids.push(id);
        const first = await context.waitForCallback('approval', submit, {
          serdes: defaultSerdes,
          timeout: { days: 1 },
        });
        const error = await context.waitForCallback(submit).catch((thrown) => thrown);
        return [first, error instanceof CallbackExternalError, error.message, error.errorData];
      });
      const http = createServer(runner.callbackListener).listen(0, '127.0.0.1');
      onTestFinished(() => void http.close());
      await once(http, 'listening');
      const post = async (path, body) =>
        (await fetch(`http://127.0.0.1:${http.address().port}/hooks/${path}`, { method: 'POST', body })).status;

      const id = await eventually(() => ids[0]);
      expect(await post(`${'A'.repeat(22)}${id.slice(22)}/succeed`, '1')).toBe(404);
      expect(await post('nonsense/succeed', '1')).toBe(404);
      expect(await post(`${id}/succeed`, 'x'.repeat(2 ** 20 + 1))).toBe(413);
      expect(await post(`${id}/heartbeat`)).toBe(200);
      expect(await post(`${id}/succeed`, '{"by":"Ana"}')).toBe(200);
      expect(await post(`${id}/succeed`, '{"by":"Bo"}')).toBe(409);
      expect(await post(`${await eventually(() => ids[1])}/fail`, '{"message":"declined","data":"51"}')).toBe(200);
      expect(await result()).toEqual([{ by: 'Ana' }, true, 'declined', '51']);
    });

    it('takes one of two answers that come while a step is running, and refuses the other', async ({
      queue,
      expect,
    }) => {
      let callbackId;
      const release = gate();
      const { runner, result } = await queue.start((_, context) =>
        context.waitForCallback(async (id) => {
          callbackId = id;
          await release;
        }),
      );
      await eventually(() => callbackId);
      const answer = (text) =>
        runner.completeCallback(callbackId, text).then(
          () => text,
          ({ reason }) => reason,
        );
      const verdicts = await Promise.all(['Ana', 'Bo'].map(answer));
      release.open();
      expect(new Set(verdicts)).toEqual(new Set([await result(), 'closed']));
    });

    it('times out, and then refuses an answer', async ({ queue, expect }) => {
      const late = gate();
      const { runner, result } = await queue.start(async (_, context) => {
        const [answer, id] = await context.createCallback('payment', { timeout: MOMENT });
        const error = await answer.catch((thrown) => thrown);
        const refusal = await context.step(() => late.then((send) => send(id)).catch((thrown) => thrown.reason));
        return [error instanceof CallbackTimeoutError, error.message, refusal];
      });
      late.open((id) => runner.completeCallback(id, 'paid'));
      expect(await result()).toEqual([true, 'There was no answer for callback "payment" in 0.001 s.', 'closed']);
    });

    it('starts the heartbeat timeout afresh at each heartbeat', async ({ queue, expect }) => {
      let callbackId;
      const { id, runner, result } = await queue.start(async (_, context) => {
        await context.waitForCallback((given) => (callbackId = given), { heartbeatTimeout: { hours: 1 } });
        await context.waitForCallback('silent', () => {}, { heartbeatTimeout: MOMENT });
      });
      await runner.heartbeatCallback(await eventually(() => callbackId));
      await eventually(async () => (await eventsOf(id, 'timerStarted')).length === 2);
      expect(await eventsOf(id, 'timerCanceled')).toHaveLength(1);
      await runner.completeCallback(callbackId);
      await expect(result()).rejects.toThrow('There was no heartbeat for callback "silent"');
    });
  });

  describe.concurrent('runs', () => {
    it('joins the run with the same id, open or closed', async ({ queue, expect }) => {
      let calls = 0;
      const count = durable('count', (_, context) => context.step(() => ++calls));
      const other = withDurableExecution(async () => {});
      const runner = await queue.open([count, other]);
      const execute = (target) => runner.execute(target, undefined, { id: queue.name });
      expect(await Promise.all([execute(count), execute(count), execute(count)])).toEqual([1, 1, 1]);
      expect(await execute(count)).toBe(1);
      await expect(execute(other)).rejects.toThrow('belongs to a run of "count", not of "handler"');
    });

    it("is an ordinary workflow to Temporal's client", async ({ queue, expect }) => {
      const go = gate();
      await queue.open([
        durable('greet', (name, context) => context.step(() => go).then(() => `Hello, ${String(name)}`)),
      ]);
      const handle = await client.workflow.start('greet', {
        taskQueue: queue.name,
        workflowId: queue.name,
        args: ['Ana'],
      });
      await handle.signal('waybill.callback', 'not a message');
      go.open();
      expect(await handle.result()).toBe('Hello, Ana');
      await expect(handle.query('status')).rejects.toThrow('A durable function has no queries');
    });

    it('runs no more than maxConcurrency at a time', async ({ queue, expect }) => {
      let [running, most] = [0, 0];
      const busy = durable('busy', async (n, context) => {
        await context.step(async () => {
          most = Math.max(most, ++running);
          await sleep(20);
          running--;
        });
        return n;
      });
      const runner = await queue.open([busy], { maxConcurrency: 2 });
      const inputs = [1, 2, 3, 4, 5, 6, 7, 8];
      expect(await Promise.all(inputs.map((n) => runner.execute(busy, n)))).toEqual(inputs);
      expect(most).toBeLessThanOrEqual(2);
    });

    it('cancels what is pending, and lets every level clean up', async ({ queue, expect }) => {
      const cleaned = [];
      const guarded = (name, body) => async (context) => {
        try {
          await body(context);
        } catch (error) {
          await context.step(() => cleaned.push(`${name} ${error instanceof CancelledError}`));
          throw error;
        }
      };
      const sleeper = durable('sleeper', (_, context) => guarded('invoked', (own) => own.wait({ days: 1 }))(context));
      const branches = [
        guarded('wait', (child) => child.wait({ days: 1 })),
        guarded('callback', (child) => child.waitForCallback(() => {})),
        guarded('invoke', (child) => child.invoke(sleeper)),
        guarded('step', (child) => child.step(({ signal }) => aborted(signal).then(fail('stopped')))),
      ];
      const main = (_, context) => guarded('main', (own) => own.parallel(branches))(context);
      const { id, result, cancel } = await queue.start(main, { others: [sleeper] });
      await untilEvent(id, 'activityTaskScheduled');
      await cancel();
      await expect(result()).rejects.toMatchObject({ status: 'cancelled' });
      await eventually(() => cleaned.length === 6);
      expect(new Set(cleaned)).toEqual(
        new Set(['callback', 'invoke', 'invoked', 'main', 'step', 'wait'].map((n) => `${n} true`)),
      );
    });

    it('keeps the result of a step that succeeds despite a cancellation', async ({ queue, expect }) => {
      const [begun, done] = [gate(), gate()];
      const calls = [];
      const { result, cancel } = await queue.start(async (_, context) => {
        const charge = await context.step(() => begun.open() ?? done);
        try {
          await context.step(() => calls.push('ship'));
          await context.wait({ days: 1 });
        } finally {
          await context.step(() => calls.push(`refund ${charge}`));
        }
      });
      await begun;
      await cancel();
      // A cancellation that arrives during a short step is stored after that step's result.
      done.open('c-1');
      await expect(result()).rejects.toMatchObject({ status: 'cancelled' });
      expect(calls).toEqual(['refund c-1']);
    });

    it('aborts the step of a terminated run', async ({ queue, expect }) => {
      const stopped = gate();
      const { id, result } = await queue.start((_, context) =>
        context.step(({ signal }) => aborted(signal).then(stopped.open)),
      );
      await untilEvent(id, 'activityTaskScheduled');
      await client.workflow.getHandle(id).terminate();
      await expect(result()).rejects.toMatchObject({ status: 'terminated' });
      await stopped;
    });
  });
}
