import proto, { type temporal } from '@temporalio/proto';
import { hasStatus, IDENTITY, Status, toPayloads } from '../../temporal/index.js';
import { type Exchange, whileOpen } from './exchange.js';

const { UPDATE_WORKFLOW_EXECUTION_LIFECYCLE_STAGE_COMPLETED: COMPLETED } =
  proto.temporal.api.enums.v1.UpdateWorkflowExecutionLifecycleStage;

/** Sends an update, or joins the one with this id, and waits for its outcome. Gives none if the run is not open. */
export async function sendUpdate(
  exchange: Exchange,
  { updateId, runId, name, args }: { updateId: string; runId?: string; name: string; args: unknown[] },
  timeoutMs: number,
): Promise<temporal.api.update.v1.IOutcome | 'pending' | undefined> {
  const request = {
    workflowExecution: { workflowId: exchange.path.id, runId },
    waitPolicy: { lifecycleStage: COMPLETED },
    request: { meta: { updateId, identity: IDENTITY }, input: { name, args: toPayloads(args) } },
  };
  try {
    const reply = await whileOpen(exchange, () =>
      exchange.namespace.call('updateWorkflowExecution', request, timeoutMs),
    );
    return reply.outcome ?? 'pending';
  } catch (error) {
    if (hasStatus(error, Status.DEADLINE_EXCEEDED)) return 'pending';
    if (hasStatus(error, Status.NOT_FOUND)) return undefined;
    throw error;
  }
}
