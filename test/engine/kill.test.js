import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Connection } from '@temporalio/client';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, scratchFolder, startProcess, WAYBILL } from '../support/processes.js';
import { eventName, finish, payloads, Script, senderTo } from './support/script.js';
import { randomOf } from './support/walk.js';

const ROUNDS = Number(process.env.WAYBILL_KILLS ?? 3);
const CLIENTS = 16;
/** The calls of one workflow, and the event that each must have left once it was answered. */
const EVENTS = [
  'WorkflowExecutionStarted',
  'ActivityTaskScheduled',
  'WorkflowExecutionSignaled',
  'ActivityTaskCompleted',
  'WorkflowExecutionCompleted',
];

async function boot(db) {
  const server = startProcess(process.execPath, [
    WAYBILL,
    'server',
    'start-dev',
    '--headless',
    '--port',
    '0',
    '--db-filename',
    db,
  ]);
  onTestFinished(() => server.kill());
  const [address] = await eventually(() => /127\.0\.0\.1:\d+(?=\n)/.exec(server.output()), { everyMs: 10 });
  const connection = await Connection.connect({ address, interceptors: [] });
  return { server, connection, send: senderTo(connection) };
}

async function runWorkflow(s, answered) {
  const call = async (...request) => {
    await s.quietly(...request);
    answered.set(s.id, (answered.get(s.id) ?? 0) + 1);
  };
  await call('startWorkflowExecution', s.startRequest());
  await call('respondWorkflowTaskCompleted', { taskToken: (await s.task()).taskToken, commands: [s.activity('a')] });
  await call('signalWorkflowExecution', { ...s.target(), signalName: 'ping' });
  await call('respondActivityTaskCompleted', { taskToken: (await s.activityTask('a')).taskToken, result: payloads(1) });
  await call('respondWorkflowTaskCompleted', { taskToken: (await s.task()).taskToken, commands: [finish()] });
}

test(
  `${ROUNDS} rounds of SIGKILL under load lose nothing that was answered`,
  { timeout: 60_000 * ROUNDS },
  async () => {
    const folder = scratchFolder();
    onTestFinished(folder.remove);
    const db = join(folder.path, 'engine.db');
    const random = randomOf(1);
    let count = 0;
    let total = 0;
    let engine = await boot(db);
    for (let round = 0; round < ROUNDS; round++) {
      const answered = new Map();
      const { send } = engine;
      const client = async () => {
        for (;;) await runWorkflow(new Script(send, `flow${count++}`), answered);
      };
      const clients = Promise.allSettled(Array.from({ length: CLIENTS }, client));
      await eventually(() => answered.size > CLIENTS, { everyMs: 5 });
      await sleep(random() * 200);
      await engine.server.kill('SIGKILL');
      await clients;
      await engine.connection.close();

      engine = await boot(db);
      for (const [id, calls] of answered) {
        const kept = (await new Script(engine.send, id).events())
          .map(eventName)
          .filter((name) => EVENTS.includes(name));
        // The call that was under way may have been stored without its answer arriving.
        expect([EVENTS.slice(0, calls), EVENTS.slice(0, calls + 1)], `round ${round}, ${id}`).toContainEqual(kept);
        total += calls;
      }
    }
    await engine.connection.close();
    if (process.env.WAYBILL_KILLS) console.log(`${total} answered calls were checked.`);
  },
);
