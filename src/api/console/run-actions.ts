import { randomUUID } from 'node:crypto';
import type { temporal } from '@temporalio/proto';
import Long from 'long';
import { z } from 'zod';
import { Refusal } from './errors.js';
import { decodePayloads, encodePayloads, enums } from './plain-values.js';
import { name, route, runKey, type ConsoleCaller } from './route.js';
import type { HandlerNames, RunKey } from './views.js';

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
  route('GET', 'run/stack-trace', runKey, (caller, run) => queryRun(caller, { ...run, name: '__stack_trace' })),
  route('GET', 'run/handlers', runKey, listHandlers),
  route('POST', 'run/query', message, queryRun),
  route('POST', 'run/signal', sentMessage, signalRun),
  route('POST', 'run/update', sentMessage, updateRun),
  route('POST', 'run/cancel', reasoned, cancelRun),
  route('POST', 'run/terminate', reasoned, terminateRun),
  route('POST', 'run/reset', reset, resetRun),
];

export async function queryRun(
  { service, namespace }: ConsoleCaller,
  { workflowId, runId, name, args = [] }: RunKey & { name: string; args?: unknown[] },
): Promise<{ result: unknown }> {
  const { queryResult } = await service.queryWorkflow({
    namespace,
    execution: { workflowId, runId },
    query: { queryType: name, queryArgs: encodePayloads(args) },
  });
  return { result: decodePayloads(queryResult)[0] ?? null };
}

/** The signals, queries and updates that a run handles, apart from those that its SDK adds. */
async function listHandlers(caller: ConsoleCaller, run: RunKey): Promise<HandlerNames> {
  const { result } = await queryRun(caller, { ...run, name: '__temporal_workflow_metadata' });
  const definition = (result as temporal.api.sdk.v1.IWorkflowMetadata | null)?.definition;
  const namesOf = (handlers: { name?: string | null }[] | null | undefined): string[] =>
    (handlers ?? []).flatMap(({ name }) => (name && !name.startsWith('__') ? name : []));
  return {
    signal: namesOf(definition?.signalDefinitions),
    query: namesOf(definition?.queryDefinitions),
    update: namesOf(definition?.updateDefinitions),
  };
}

async function signalRun({ service, namespace, identity }: ConsoleCaller, input: Message): Promise<void> {
  const { workflowId, runId, requestId } = input;
  await service.signalWorkflowExecution({
    namespace,
    identity,
    requestId,
    workflowExecution: { workflowId, runId },
    signalName: input.name,
    input: encodePayloads(input.args),
  });
}

async function updateRun(
  { service, namespace, identity }: ConsoleCaller,
  input: Message,
): Promise<{ result: unknown }> {
  const { workflowId, runId, requestId } = input;
  const stages = enums.UpdateWorkflowExecutionLifecycleStage;
  const { outcome } = await service.updateWorkflowExecution({
    namespace,
    workflowExecution: { workflowId, runId },
    waitPolicy: { lifecycleStage: stages.UPDATE_WORKFLOW_EXECUTION_LIFECYCLE_STAGE_COMPLETED },
    request: { meta: { updateId: requestId, identity }, input: { name: input.name, args: encodePayloads(input.args) } },
  });
  if (!outcome) throw new Refusal(504, 'The update has not finished. Send it again to go on waiting for it.');
  if (outcome.failure) throw new Refusal(422, `The update failed: ${outcome.failure.message}`);
  return { result: decodePayloads(outcome.success)[0] ?? null };
}

async function cancelRun({ service, namespace, identity }: ConsoleCaller, input: Reasoned): Promise<void> {
  const { workflowId, runId, requestId, reason } = input;
  const workflowExecution = { workflowId, runId };
  await service.requestCancelWorkflowExecution({ namespace, identity, requestId, reason, workflowExecution });
}

async function terminateRun({ service, namespace, identity }: ConsoleCaller, input: Reasoned): Promise<void> {
  const { workflowId, runId, reason } = input;
  await service.terminateWorkflowExecution({ namespace, identity, reason, workflowExecution: { workflowId, runId } });
}

async function resetRun(
  { service, namespace, identity }: ConsoleCaller,
  input: z.infer<typeof reset>,
): Promise<RunKey> {
  const { workflowId, runId, requestId, reason } = input;
  const excluded = enums.ResetReapplyExcludeType;
  const response = await service.resetWorkflowExecution({
    namespace,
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
