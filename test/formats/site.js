// What making a set and opening one both do with a running system.
import { Client, Connection } from '@temporalio/client';
import proto from '@temporalio/proto';
import { senderTo } from '../engine/support/script.js';
import { pollUntil, startProcess, WAYBILL } from '../support/processes.js';
import { cleanEnvironment } from '../support/waybill-process.js';
import { answer, claim } from '../system/support/calls.js';
import { rightAnswer } from '../system/support/picking.js';

export const TASK_QUEUE = 'formats';
export const { History } = proto.temporal.api.history.v1;
/** What an answer says of the moment of the call. */
const PASSING = /^(futureActionTimes|executionDuration|longPollToken|pollers|stateTransitionCount)$/;

export function connectTo({ address }) {
  const connection = Connection.lazy({ address });
  return { connection, send: senderTo(connection), client: new Client({ connection, identity: 'tester' }) };
}

export function startProjectWorker({ url, address, admin }, folder, env = {}) {
  const settings = { WAYBILL_URL: url, WAYBILL_TOKEN: admin.token, WAYBILL_TEMPORAL_ADDRESS: address };
  return startProcess(process.execPath, [WAYBILL, 'worker', folder, '--task-queue', TASK_QUEUE], {
    env: { ...cleanEnvironment(), ...settings, ...env },
  });
}

const ANSWERS = {
  ScanDeliveryItem: ({ expected }) => ({ code: expected[0].sku }),
  EnterReceipt: () => ({ quantity: 4 }),
  ScanPutAway: () => ({ code: 'SHELF' }),
  ScanWaitingItem: ({ waiting }) => ({ code: waiting[0].sku }),
  ConfirmTaken: ({ quantity }) => ({ quantity }),
  ScanPickedItem: ({ sku }) => ({ code: sku }),
  ScanCountedItem: ({ uncounted: [item] }) => (item ? { code: item.sku } : { done: true }),
  EnterCount: () => ({ quantity: 7 }),
  ScanAnyCode: () => ({ code: 'MUG' }),
  ShowCode: () => ({ done: true }),
  ScanSource: () => ({ done: true }),
  ConfirmCount: () => ({}),
  Approve: () => ({}),
};

/** Claims a workflow's work, and answers that many of its steps, or all. */
export async function work(caller, workflowId, stepCount = Infinity) {
  const openStep = () => pollUntil(async () => (await claim(caller, workflowId))?.step);
  for (let step = await openStep(), count = 0; count < stepCount; count++) {
    const data = ANSWERS[step.nextActivityName]?.(step.properties) ?? rightAnswer(step);
    const { accepted, errors, finished, next } = await answer(caller, workflowId, step, data);
    if (!accepted) throw new Error(`${workflowId} refuses the answer to ${step.nextActivityName}: ${errors}`);
    if (finished || (!next && step.nextActivityName === 'Approve')) return;
    step = next ?? (await openStep());
  }
}

export async function answerCallback({ url, admin }, callbackId, body) {
  const request = { method: 'POST', headers: { authorization: `Bearer ${admin.token}` }, body };
  const response = await fetch(`${url}/rest/callback/${encodeURIComponent(callbackId)}/succeed`, request);
  if (!response.ok) throw new Error(await response.text());
}

export async function readList(admin, query) {
  const rows = [];
  for (let after = null; ;) {
    const { nodes, pageInfo } = (await admin.call(query, { after })).list;
    rows.push(...nodes);
    if (!pageInfo.hasNextPage) return rows;
    after = pageInfo.endCursor;
  }
}

export async function readCall(send, method, request) {
  const reply = await send(method, { namespace: 'default', ...request });
  return JSON.parse(JSON.stringify(reply), (key, value) => (PASSING.test(key) ? undefined : value));
}

/** The environment of a process whose clock is shifted by the milliseconds in the file. */
export function shiftedClock(file) {
  return {
    CLOCK_SHIFT_FILE: file,
    NODE_OPTIONS: `--import ${new URL('../support/shifted-clock.js', import.meta.url).href}`,
  };
}
