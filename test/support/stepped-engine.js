import { Call } from '../../src/engine/call.js';
import { closeContext, openContext } from '../../src/engine/context.js';
import { encode } from '../../src/engine/protocol/codec.js';
import { duration } from '../../src/engine/protocol/scalars.js';
import { invoke, METHODS } from '../../src/engine/service/dispatcher.js';

export const START_MS = Date.UTC(2030, 0, 1);

/**
 * An engine whose clock moves only when the test says so. `call` fills in the namespace and a request id, and gives
 * the reply as a plain object whose 64-bit integers are numbers and whose enums are names.
 */
export async function openSteppedEngine({ db, dynamicConfig } = {}) {
  let nowMs = START_MS;
  let wake;
  const clock = {
    nowMs: () => nowMs,
    at(timeMs, ring) {
      wake = { timeMs, ring };
      return () => (wake = undefined);
    },
  };
  const logged = [];
  const open = () => {
    const opened = openContext({ db, dynamicConfig, clock, log: (...line) => logged.push(line.join(' ')) });
    opened.alarms.start();
    return opened;
  };
  let context = open();

  async function call(name, request = {}) {
    const method = METHODS.find((each) => each.name === name);
    const filled = { namespace: 'default', requestId: crypto.randomUUID(), ...request };
    const decoded = method.request.decode(encode(method.request, method.request.fromObject(filled)));
    const reply = await invoke(context, method, decoded, new Call(performance.now() + 60_000));
    return method.response.toObject(method.response.decode(encode(method.response, reply)), {
      longs: Number,
      enums: String,
      arrays: true,
    });
  }

  async function pass(ms = 0) {
    const untilMs = nowMs + ms;
    while (wake && wake.timeMs <= untilMs) {
      const { timeMs, ring } = wake;
      wake = undefined;
      nowMs = Math.max(nowMs, timeMs);
      ring();
      await context.store.durable();
    }
    nowMs = untilMs;
  }

  await call('registerNamespace', { workflowExecutionRetentionPeriod: duration(30 * 86_400_000) });
  return {
    call,
    pass,
    logged,
    store: () => context.store,
    alarms: () => context.alarms,
    close: () => closeContext(context),
    async restart(downMs = 0) {
      closeContext(context);
      nowMs += downMs;
      context = open();
      await pass();
    },
    /** Acts as a worker for one workflow task of the queue, and returns the task. */
    async answerTask(queue, ...commands) {
      const task = await call('pollWorkflowTaskQueue', { taskQueue: { name: queue } });
      await call('respondWorkflowTaskCompleted', { taskToken: task.taskToken, commands });
      await pass();
      return task;
    },
  };
}
