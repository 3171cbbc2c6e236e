import { type IdempotentRequest, newId, type TenantScope, timeFromNow, WaybillError } from '../database/index.js';
import { DATA_ID_ATTRIBUTES, type Namespace, startOnce } from '../temporal/index.js';
import { MAX_DATA_ID_LENGTH, workflowIdOf } from './plan.js';
import { getRegistration } from './registrations.js';
import { nameInput } from './triggers.js';

interface Start {
  name: string;
  args: readonly unknown[];
  dataId?: unknown;
  searchAttributes?: Record<string, unknown> | null | undefined;
}

/** Starts a registered workflow without an event, as `<name>_<data id>`, with a new UUID where there is no data id. */
export async function startRegistered(
  scope: TenantScope,
  namespace: Namespace,
  request: IdempotentRequest,
  start: Start,
): Promise<{ workflowId: string; runId: string }> {
  const { name, taskQueue } = await getRegistration(scope, start.name);
  const given = start.dataId ?? DATA_ID_ATTRIBUTES.flatMap((key) => start.searchAttributes?.[key] ?? [])[0];
  const { data: chosen, success } = nameInput.optional().safeParse(given);
  if (!success) {
    throw new WaybillError('BAD_USER_INPUT', `dataId must be one text of 1 to ${MAX_DATA_ID_LENGTH} characters.`);
  }
  const { requestId, since } = await request.decide('start', async () => ({
    requestId: newId(),
    since: timeFromNow(),
  }));
  const dataId = chosen ?? requestId;
  const workflowId = workflowIdOf(name, dataId);
  const runId = await startOnce(namespace, {
    requestId,
    repeatsSince: request.keyHash && since,
    workflowId,
    name,
    taskQueue,
    args: start.args,
    searchAttributes: { ...start.searchAttributes, waybill_data_id: dataId },
  });
  return { workflowId, runId };
}
