import { WaybillError } from '../../database/index.js';
import { startRegistered } from '../../events/index.js';
import {
  awaitResult,
  cancelWorkflow,
  queryRun,
  signalWorkflow,
  updateWorkflow,
  type WorkflowResult,
} from '../../temporal/index.js';
import { argumentsOf, type Exchange, once } from './exchange.js';

export const RESULT_WAIT_SECONDS = { default: 30, max: 60 };

/** Only a step's assignee may answer it, which the GraphQL mutation checks. */
function messageName({ path: { name } }: Exchange): string {
  if (name !== 'userDataInput') return name;
  throw new WaybillError('FORBIDDEN', 'A step is answered with the GraphQL mutation userDataInput.');
}

export function start(exchange: Exchange): Promise<{ workflowId: string }> {
  const { scope, namespace, path, parameters } = exchange;
  const wanted = { name: path.type, args: argumentsOf(exchange), dataId: parameters.dataId };
  return once(exchange, async (request) => {
    const { workflowId } = await startRegistered(scope, namespace, request, wanted);
    return { workflowId };
  });
}

export function signal(exchange: Exchange): Promise<{ received: true }> {
  const message = { workflowId: exchange.path.id, signal: messageName(exchange), args: argumentsOf(exchange) };
  return once(exchange, async (request) => {
    await signalWorkflow(exchange.namespace, request, message);
    return { received: true };
  });
}

export async function query({ namespace, signal, parameters, path }: Exchange): Promise<{ result: unknown }> {
  const args = Object.keys(parameters).length > 0 ? [parameters] : [];
  return { result: await queryRun(namespace.until(signal), { workflowId: path.id }, path.name, args) };
}

export function update(exchange: Exchange): Promise<{ result: unknown }> {
  const message = { workflowId: exchange.path.id, name: messageName(exchange), args: argumentsOf(exchange) };
  const namespace = exchange.namespace.until(exchange.signal);
  return once(exchange, async (request) => ({ result: await updateWorkflow(namespace, request, message) }));
}

export function cancel(exchange: Exchange): Promise<{ received: true }> {
  return once(exchange, async (request) => {
    await cancelWorkflow(exchange.namespace, request, exchange.path.id);
    return { received: true };
  });
}

export function result({ namespace, signal, path, parameters }: Exchange): Promise<WorkflowResult> {
  const { waitSeconds = String(RESULT_WAIT_SECONDS.default) } = parameters;
  if (!/^\d+$/.test(String(waitSeconds)) || Number(waitSeconds) > RESULT_WAIT_SECONDS.max) {
    throw new WaybillError(
      'BAD_USER_INPUT',
      `waitSeconds must be a whole number from 0 to ${RESULT_WAIT_SECONDS.max}.`,
    );
  }
  return awaitResult(namespace.until(signal), path.id, Number(waitSeconds) * 1000);
}
