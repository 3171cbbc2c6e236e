import { setTimeout as sleep } from 'node:timers/promises';
import proto from '@temporalio/proto';
import { WaybillError } from '../../database/index.js';
import {
  cancelRun,
  findRun,
  getRegistration,
  hasStatus,
  isOpen,
  MAX_DATA_ID_LENGTH,
  nameInput,
  signalRun,
  startRun,
  Status,
  toPayloads,
  workflowIdOf,
} from '../../events/index.js';
import { RENEWING } from '../../sdk/workflow/patterns/request-protocol.js';
import { argumentsOf, type Exchange, once, whileOpen } from './exchange.js';
import { sendUpdate } from './updates.js';
import { type FailureBody, firstValue, toFailureBody } from './values.js';

export const UPDATE_WAIT_SECONDS = 30;
export const RESULT_WAIT_SECONDS = { default: 30, max: 60 };
const CLOSE_EVENT = proto.temporal.api.enums.v1.HistoryEventFilterType.HISTORY_EVENT_FILTER_TYPE_CLOSE_EVENT;

/** Only a step's assignee may answer it, which the GraphQL mutation checks. */
function messageName({ path: { name } }: Exchange): string {
  if (name !== 'userDataInput') return name;
  throw new WaybillError('FORBIDDEN', 'A step is answered with the GraphQL mutation userDataInput.');
}

export async function start(exchange: Exchange): Promise<{ workflowId: string }> {
  const { name, taskQueue } = await getRegistration(exchange.scope, exchange.path.type);
  const args = argumentsOf(exchange);
  return await once(exchange, async (identity) => {
    const { data: dataId } = nameInput.safeParse(exchange.parameters.dataId ?? identity.requestId);
    if (dataId === undefined) {
      throw new WaybillError('BAD_USER_INPUT', `dataId must be one text of 1 to ${MAX_DATA_ID_LENGTH} characters.`);
    }
    const workflowId = workflowIdOf(name, dataId);
    const searchAttributes = { waybill_data_id: dataId };
    await startRun(exchange.namespace, { ...identity, workflowId, name, taskQueue, args, searchAttributes });
    return { workflowId };
  });
}

export async function signal(exchange: Exchange): Promise<{ received: true }> {
  const message = { workflowId: exchange.path.id, signal: messageName(exchange), args: argumentsOf(exchange) };
  return await once(exchange, async (identity) => {
    if (await signalRun(exchange.namespace, { ...identity, ...message })) return { received: true };
    throw new WaybillError('NOT_FOUND', `The workflow ${message.workflowId} is not running.`);
  });
}

export async function runQuery(exchange: Exchange, queryType: string, args: unknown[]): Promise<unknown> {
  const request = { execution: { workflowId: exchange.path.id }, query: { queryType, queryArgs: toPayloads(args) } };
  const { queryResult } = await whileOpen(exchange, () => exchange.namespace.call('queryWorkflow', request));
  return firstValue(queryResult);
}

export async function query(exchange: Exchange): Promise<{ result: unknown }> {
  const { parameters, path } = exchange;
  return { result: await runQuery(exchange, path.name, Object.keys(parameters).length > 0 ? [parameters] : []) };
}

export async function update(exchange: Exchange): Promise<{ result: unknown }> {
  const message = { name: messageName(exchange), args: argumentsOf(exchange) };
  return await once(exchange, async ({ requestId: updateId }) => {
    const deadlineMs = Date.now() + UPDATE_WAIT_SECONDS * 1000;
    while (Date.now() < deadlineMs) {
      const outcome = await sendUpdate(exchange, { updateId, ...message }, deadlineMs - Date.now());
      if (outcome && !outcome.failure) return { result: firstValue(outcome.success) };
      const failure = outcome && toFailureBody(outcome.failure);
      if (failure && failure.type !== RENEWING) throw new WaybillError('BAD_USER_INPUT', failure.message, { failure });
      await sleep(50);
    }
    throw new WaybillError(
      'UNAVAILABLE',
      `The update has no outcome after ${UPDATE_WAIT_SECONDS} s, and may still take effect. ` +
        'With an Idempotency-Key, sending it again waits for the same one.',
    );
  });
}

export async function cancel({ namespace, path }: Exchange): Promise<{ received: true }> {
  await cancelRun(namespace, path.id);
  return { received: true };
}

export interface ResultBody {
  status: string;
  result?: unknown;
  failure?: FailureBody;
}

/** Waits a while for the workflow to end, through continue-as-new and retries. */
export async function result(exchange: Exchange): Promise<ResultBody> {
  const { namespace, path, parameters } = exchange;
  const { waitSeconds = String(RESULT_WAIT_SECONDS.default) } = parameters;
  if (!/^\d+$/.test(String(waitSeconds)) || Number(waitSeconds) > RESULT_WAIT_SECONDS.max) {
    throw new WaybillError(
      'BAD_USER_INPUT',
      `waitSeconds must be a whole number from 0 to ${RESULT_WAIT_SECONDS.max}.`,
    );
  }
  const deadlineMs = Date.now() + Number(waitSeconds) * 1000;
  for (;;) {
    const run = await findRun(namespace, path.id);
    if (!run) throw new WaybillError('NOT_FOUND', `There is no workflow ${path.id}.`);
    const request = { execution: { workflowId: path.id, runId: run.runId }, historyEventFilterType: CLOSE_EVENT };
    if (!isOpen(run) && run.status !== 'CONTINUED_AS_NEW') {
      const event = (await namespace.call('getWorkflowExecutionHistory', request)).history?.events?.at(-1);
      const completed = event?.workflowExecutionCompletedEventAttributes;
      const failed = event?.workflowExecutionFailedEventAttributes;
      if (completed) return { status: run.status, result: firstValue(completed.result) };
      return { status: run.status, failure: failed ? toFailureBody(failed.failure) : undefined };
    }
    const waitMs = deadlineMs - Date.now();
    if (waitMs <= 0) return { status: 'RUNNING' };
    // A server ends a long poll a second before its deadline.
    const poll = (): Promise<unknown> =>
      namespace.call('getWorkflowExecutionHistory', { ...request, waitNewEvent: true }, waitMs + 1000);
    await whileOpen(exchange, poll).catch((error: unknown) => {
      if (!hasStatus(error, Status.DEADLINE_EXCEEDED)) throw error;
    });
  }
}
