import { allHandlersFinished, condition, defineSignal, proxyActivities, setHandler } from '@temporalio/workflow';
import { WorkflowStream } from '@temporalio/workflow-streams/workflow';
import type { activities } from './main.js';

const { generate } = proxyActivities<typeof activities>({
  startToCloseTimeout: '2 minutes',
  retry: { initialInterval: '100 milliseconds' },
});

export async function answer(prompt: string): Promise<string> {
  const stream = new WorkflowStream();
  let isRead = false;
  setHandler(defineSignal('read'), () => void (isRead = true));

  const text = await generate(prompt);
  stream.topic('done').publish(text);

  // A stream can be read only while its workflow runs, so a reader that has lost its connection gets time to return.
  await condition(() => isRead, '5 minutes');
  stream.detachPollers();
  await condition(allHandlersFinished);
  return text;
}
