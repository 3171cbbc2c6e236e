import proto, { type temporal } from '@temporalio/proto';
import { hasStatus, IDENTITY, Status, toPayloads } from '../../events/index.js';
import { type Exchange, whileOpen } from './exchange.js';

const { UPDATE_WORKFLOW_EXECUTION_LIFECYCLE_STAGE_COMPLETED: COMPLETED } =
  proto.temporal.api.enums.v1.UpdateWorkflowExecutionLifecycleStage;

/** Sends an update, or joins the one with this id, and waits for its outcome. Gives none if that takes too long. */
export async function sendUpdate(
  exchange: Exchange,
  { updateId, name, args }: { updateId: string; name: string; args: unknown[] },
  timeoutMs: number,
): Promise<temporal.api.update.v1.IOutcome | undefined> {
  const request = {
    workflowExecution: { workflowId: exchange.path.id },
    waitPolicy: { lifecycleStage: COMPLETED },
    request: { meta: { updateId, identity: IDENTITY }, input: { name, args: toPayloads(args) } },
  };
  try {
    const reply = await whileOpen(exchange, () =>
      exchange.namespace.call('updateWorkflowExecution', request, timeoutMs),
    );
    return reply.outcome ?? undefined;
  } catch (error) {
    if (hasStatus(error, Status.DEADLINE_EXCEEDED)) return undefined;
    throw error;
  }
}
