import { expect, onTestFinished, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { Namespace } from '../../src/temporal/namespace.js';
import { command, eventName, Script } from '../engine/support/script.js';
import { eventually } from '../support/processes.js';

test('a signal that meets a run as it continues as new reaches the next run', async () => {
  const engine = await startEngine({ port: false });
  onTestFinished(() => engine.close());
  const s = new Script((method, request) => engine.call(method, request), 'flow');
  const continueAsNew = [command('ContinueAsNewWorkflowExecution')];
  await s.start();
  const overtaken = await s.task();
  await s.signal();
  await s.complete(overtaken, continueAsNew);
  const closing = await s.task();

  let tries = 0;
  const transport = (method, request) => engine.call(method, request).finally(() => tries++);
  const sent = new Namespace(transport, 'default').call(
    'signalWorkflowExecution',
    { ...s.target(), signalName: 'late' },
    60_000,
  );
  await eventually(() => tries > 0);
  await s.complete(closing, continueAsNew);
  await sent;
  expect((await s.events()).map(eventName).filter((name) => name === 'WorkflowExecutionSignaled')).toHaveLength(1);
});
