// Cases in which Temporal leaves a workflow waiting for ever, so that there is nothing to compare with.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { command, eventName, finish, reject, Script, seconds, valueOf } from './support/script.js';

const [TERMINATE, ABANDON] = [1, 2];

async function script(options) {
  const engine = await startEngine({
    port: false,
    dynamicConfig: { 'history.workflowIdReuseMinimalInterval': '0s' },
    ...options,
  });
  onTestFinished(() => engine.close());
  return new Script((method, request) => engine.call(method, request), 'flow');
}

test('a parent that is reset hears of the children that ended after it had closed', async () => {
  const s = await script();
  const [finished, terminated, running] = ['finished', 'terminated', 'running'].map((name) => s.other(name));
  await s.start();
  await s.step([
    s.child(finished, { parentClosePolicy: ABANDON }),
    s.child(terminated, { parentClosePolicy: TERMINATE }),
    s.child(running, { parentClosePolicy: ABANDON }),
  ]);
  await s.step([finish()]);
  await finished.step([command('ContinueAsNewWorkflowExecution')]);
  await finished.step([finish('shipped')]);
  // Another workflow takes the child's id.
  await finished.start();

  const { eventId } = (await s.events()).findLast((event) => eventName(event) === 'WorkflowTaskCompleted');
  await s.quietly('resetWorkflowExecution', { ...s.target(), workflowTaskFinishEventId: eventId, requestId: 'reset' });
  const ends = async () =>
    (await s.events()).filter((event) => /^ChildWorkflowExecution(?!Started)/.test(eventName(event)));
  expect((await ends()).map(eventName)).toEqual([
    'ChildWorkflowExecutionCompleted',
    'ChildWorkflowExecutionTerminated',
  ]);
  expect(valueOf((await ends())[0].childWorkflowExecutionCompletedEventAttributes.result)).toBe('shipped');
  await running.step([finish()]);
  expect(await ends()).toHaveLength(3);
});

test('a run begins when its delay ends while a worker is rejecting an update', async () => {
  const s = await script();
  await s.start({ workflowStartDelay: seconds(1) });
  const update = await s.update('early');
  const task = await s.task();
  await sleep(1500);
  await s.complete(task, [], { messages: [reject(task.messages[0])] });
  await update.answer();
  expect((await s.events()).map(eventName).at(-1)).toBe('WorkflowTaskCompleted');
});
