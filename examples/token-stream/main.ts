import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { activityInfo } from '@temporalio/activity';
import { WorkflowStreamClient } from '@temporalio/workflow-streams/client';
import { startWorker } from 'waybill/worker';
import { startLocalWaybill } from '../support/local-waybill.js';

export const activities = {
  /** Stands in for a language model whose first attempt breaks off. */
  async generate(_prompt: string): Promise<string> {
    const { attempt } = activityInfo();
    await using stream = WorkflowStreamClient.fromWithinActivity({ batchInterval: '50 milliseconds' });
    // What an earlier attempt published stays in the stream, so readers are told to discard it.
    if (attempt > 1) stream.topic('retry').publish({ attempt });
    const tokens = ['The ', 'tea ', 'is ', 'in ', 'aisle ', '4.'];
    for (const [index, token] of tokens.entries()) {
      if (attempt === 1 && index === 3) throw new Error('The model hung up.');
      stream.topic('token').publish(token);
      await sleep(40);
    }
    return tokens.join('');
  },
};

const waybill = await startLocalWaybill();
const workflowsPath = fileURLToPath(new URL('workflows.ts', import.meta.url));
const worker = await startWorker({
  address: waybill.address,
  api: waybill.api,
  taskQueue: 'answers',
  workflowsPath,
  activities,
});

async function* events(lastEventId: string): AsyncGenerator<{ id: string; topic: string; value: unknown }> {
  const { body } = await waybill.request('GET', '/rest/stream/answer_1', { headers: { 'last-event-id': lastEventId } });
  let unread = '';
  for await (const chunk of body!.pipeThrough(new TextDecoderStream())) {
    const blocks = (unread + chunk).split('\n\n');
    unread = blocks.pop() ?? '';
    for (const block of blocks) {
      const [, id, topic, data] = /^id: (.*)\nevent: (.*)\ndata: (.*)$/s.exec(block) ?? [];
      if (id && topic && data) yield { id, topic, value: JSON.parse(data) };
    }
  }
}

await waybill.request('POST', '/rest/workflow/answer?dataId=1', { body: 'Where is the tea?' });
let shown = '';
let lastEventId = '';
for (let isDone = false; !isDone;) {
  for await (const { id, topic, value } of events(lastEventId)) {
    lastEventId = id;
    if (topic === 'token') shown += String(value);
    if (topic === 'retry') {
      console.log(`Retry: discarding "${shown}"`);
      shown = '';
    }
    isDone = topic === 'done';
    // The reader drops its connection once, to show that it misses nothing.
    if (isDone || id === '5') break;
  }
  console.log(isDone ? `Done: "${shown}"` : `Reconnecting after event ${lastEventId}, with "${shown}"`);
}
await waybill.request('PUT', '/rest/signal/read/answer_1');
await waybill.request('GET', '/rest/result/answer_1');

await worker.close();
await waybill.close();
