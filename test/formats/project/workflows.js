import {
  condition,
  continueAsNew,
  defineQuery,
  defineSignal,
  proxyActivities,
  setHandler,
  sleep,
} from '@temporalio/workflow';
import { runBatcher, runEntity, saga, serveRequests, submitToBatcher } from 'waybill/workflow';

export * from './diagram/workflows.js';

const activities = proxyActivities({ startToCloseTimeout: '1 minute' });

/** Books a hotel, and in a second run a car, and waits to be cancelled. */
export async function trip(carried) {
  await saga(
    activities,
    async ({ compensateWith, carry }) => {
      compensateWith('echo', carried ? 'undo car' : 'undo hotel');
      await activities.echo('book');
      if (!carried) await continueAsNew(carry());
      await condition(() => false);
    },
    { carried },
  );
}

export async function account(carried) {
  return await runEntity({
    carried,
    initialState: { cents: 0, isClosed: false },
    maxMessagesPerRun: 2,
    handlers: {
      deposit: (state, cents) => (state.cents += cents),
      close: (state) => (state.isClosed = true),
    },
    isDone: (state) => state.isClosed,
  });
}

/** Its answers differ each time, so an equal one was remembered. */
export async function desk(carried) {
  await serveRequests({ ticket: () => activities.ticket() }, { carried, maxMessagesPerRun: 2 });
}

export async function writer(carried) {
  await runBatcher({ carried, write: activities.echo, maxSize: 2, maxWait: '1 day', maxMessagesPerRun: 2 });
}

export async function sale(item) {
  return await submitToBatcher(writer, item, { id: item });
}

/** Takes its answers as signals. */
export async function interview() {
  const words = [];
  const step = () => ({ nextActivityName: 'Say', properties: { turn: words.length }, inputSchema: { type: 'object' } });
  setHandler(defineQuery('nextActivityProperties'), step);
  setHandler(defineSignal('userDataInput'), ({ data }) => void words.push(data.word));
  await condition(() => words.length === 2);
  return words;
}

export async function nap() {
  await sleep('1 day');
  return 'rested';
}
