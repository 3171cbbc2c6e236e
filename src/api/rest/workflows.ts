import { setTimeout as sleep } from 'node:timers/promises';
import { WaybillError } from '../../database/index.js';
import { findRun, hasStatus, isOpen, Status, toPayloads } from '../../temporal/index.js';
import { RENEWING } from '../../sdk/workflow/patterns/request-protocol.js';
import {
  addressRun,
  cancelOnce,
  CLOSE_EVENT,
  notRunning,
  signalOnce,
  startOnce,
  successorOf,
} from '../repeats/index.js';
import { argumentsOf, type Exchange, once, whileOpen } from './exchange.js';
import { sendUpdate } from './updates.js';
import { type FailureBody, firstValue, toFailureBody } from './values.js';

export const UPDATE_WAIT_SECONDS = 30;
export const RESULT_WAIT_SECONDS = { default: 30, max: 60 };

/** Only a step's assignee may answer it, which the GraphQL mutation checks. */
function messageName({ path: { name } }: Exchange): string {
  if (name !== 'userDataInput') return name;
  throw new WaybillError('FORBIDDEN', 'A step is answered with the GraphQL mutation userDataInput.');
}

export function start(exchange: Exchange): Promise<{ workflowId: string }> {
  const { scope, namespace, path, parameters } = exchange;
  const wanted = { name: path.type, args: argumentsOf(exchange), dataId: parameters.dataId };
  return once(exchange, async (repeatable) => {
    const { workflowId } = await startOnce(scope, namespace, repeatable, wanted);
    return { workflowId };
  });
}

export function signal(exchange: Exchange): Promise<{ received: true }> {
  const message = { workflowId: exchange.path.id, signal: messageName(exchange), args: argumentsOf(exchange) };
  return once(exchange, async (repeatable) => {
    await signalOnce(exchange.namespace, repeatable, message);
    return { received: true };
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
  const { namespace, path } = exchange;
  return await once(exchange, async (repeatable) => {
    const deadlineMs = Date.now() + UPDATE_WAIT_SECONDS * 1000;
    const { runId: addressed, requestId: updateId } = await addressRun(namespace, repeatable, path.id);
    for (let runId = addressed; Date.now() < deadlineMs;) {
      const outcome = await sendUpdate(exchange, { updateId, runId, ...message }, deadlineMs - Date.now());
      if (outcome !== 'pending') {
        if (outcome && !outcome.failure) return { result: firstValue(outcome.success) };
        const failure = outcome && toFailureBody(outcome.failure);
        if (failure && failure.type !== RENEWING)
          throw new WaybillError('BAD_USER_INPUT', failure.message, { failure });
        const successor = await successorOf(namespace, path.id, runId);
        if (!successor && !outcome) throw notRunning(path.id);
        runId = successor ?? runId;
        if (successor) continue;
      }
      await sleep(50);
    }
    throw new WaybillError(
      'UNAVAILABLE',
      `The update has no outcome after ${UPDATE_WAIT_SECONDS} s, and may still take effect. ` +
        'With an Idempotency-Key, sending it again waits for the same one.',
    );
  });
}

export function cancel(exchange: Exchange): Promise<{ received: true }> {
  return once(exchange, async (repeatable) => {
    await cancelOnce(exchange.namespace, repeatable, exchange.path.id);
    return { received: true };
  });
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
