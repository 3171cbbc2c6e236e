import { randomUUID } from 'node:crypto';
import type { temporal } from '@temporalio/proto';
import Long from 'long';
import { z } from 'zod';
import { firstValue, notRunning, queryRun, sendUpdate, signalOnce } from '../../temporal/index.js';
import { Refusal } from './errors.js';
import { enums } from './plain-values.js';
import { name, route, runKey, type ConsoleCaller } from './route.js';
import type { HandlerNames, RunKey } from './views.js';

/** A query or an update waits for a worker, which may have to replay the run first. */
const WORKER_TIMEOUT_MS = 20_000;

/** The browser keeps one request id while a dialog is open, so pressing its button again acts once. */
const action = runKey.extend({ requestId: name.default(() => randomUUID()) });
const message = action.extend({ name, args: z.array(z.unknown()).max(100).default([]) });
/** An answer names the person who gave it, and the ledger trusts that name. Only the GraphQL mutation checks it. */
const sentMessage = message.refine(
  (input) => input.name !== 'userDataInput',
  'A step is answered with the GraphQL mutation userDataInput.',
);
const reasoned = action.extend({ reason: z.string().max(1000).default('') });
const reset = reasoned.extend({ eventId: z.number().int().positive(), reapply: z.boolean().default(true) });

type Message = z.infer<typeof message>;
type Reasoned = z.infer<typeof reasoned>;

export const runActionRoutes = [
  route('GET', 'run/stack-trace', runKey, (caller, run) => askRun(caller, { ...run, name: '__stack_trace' })),
  route('GET', 'run/handlers', runKey, listHandlers),
  route('POST', 'run/query', message, askRun),
  route('POST', 'run/signal', sentMessage, signalRun),
  route('POST', 'run/update', sentMessage, updateRun),
  route('POST', 'run/cancel', reasoned, cancelRun),
  route('POST', 'run/terminate', reasoned, terminateRun),
  route('POST', 'run/reset', reset, resetRun),
];

export async function askRun(
  { namespace }: ConsoleCaller,
  { workflowId, runId, name, args }: RunKey & { name: string; args?: unknown[] },
): Promise<{ result: unknown }> {
  return { result: await queryRun(namespace, { workflowId, runId }, name, args, WORKER_TIMEOUT_MS) };
}

/** The signals, queries and updates that a run handles, apart from those that its SDK adds. */
async function listHandlers(caller: ConsoleCaller, run: RunKey): Promise<HandlerNames> {
  const { result } = await askRun(caller, { ...run, name: '__temporal_workflow_metadata' });
  const definition = (result as temporal.api.sdk.v1.IWorkflowMetadata | null)?.definition;
  const namesOf = (handlers: { name?: string | null }[] | null | undefined): string[] =>
    (handlers ?? []).flatMap(({ name }) => (name && !name.startsWith('__') ? name : []));
  return {
    signal: namesOf(definition?.signalDefinitions),
    query: namesOf(definition?.queryDefinitions),
    update: namesOf(definition?.updateDefinitions),
  };
}

async function signalRun({ namespace, identity }: ConsoleCaller, { name: signal, ...input }: Message): Promise<void> {
  if (!(await signalOnce(namespace, { ...input, signal, identity }))) throw notRunning(input.workflowId);
}

async function updateRun(
  { namespace, identity }: ConsoleCaller,
  { requestId: updateId, ...input }: Message,
): Promise<{ result: unknown }> {
  const outcome = await sendUpdate(namespace, { ...input, updateId, identity }, WORKER_TIMEOUT_MS);
  if (!outcome) throw notRunning(input.workflowId);
  if (outcome === 'pending')
    throw new Refusal(504, 'The update has not finished. Send it again to go on waiting for it.');
  if (outcome.failure) throw new Refusal(422, `The update failed: ${outcome.failure.message}`);
  return { result: firstValue(outcome.success) };
}

async function cancelRun({ namespace, identity }: ConsoleCaller, input: Reasoned): Promise<void> {
  const { workflowId, runId, requestId, reason } = input;
  const workflowExecution = { workflowId, runId };
  await namespace.call('requestCancelWorkflowExecution', { identity, requestId, reason, workflowExecution });
}

async function terminateRun({ namespace, identity }: ConsoleCaller, input: Reasoned): Promise<void> {
  const { workflowId, runId, reason } = input;
  await namespace.call('terminateWorkflowExecution', { identity, reason, workflowExecution: { workflowId, runId } });
}

async function resetRun({ namespace, identity }: ConsoleCaller, input: z.infer<typeof reset>): Promise<RunKey> {
  const { workflowId, runId, requestId, reason } = input;
  const excluded = enums.ResetReapplyExcludeType;
  const response = await namespace.call('resetWorkflowExecution', {
    identity,
    requestId,
    reason,
    workflowExecution: { workflowId, runId },
    workflowTaskFinishEventId: Long.fromNumber(input.eventId),
    resetReapplyExcludeTypes: input.reapply
      ? []
      : [excluded.RESET_REAPPLY_EXCLUDE_TYPE_SIGNAL, excluded.RESET_REAPPLY_EXCLUDE_TYPE_UPDATE],
  });
  return { workflowId, runId: response.runId };
}
