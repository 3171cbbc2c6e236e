import { getRegistration, MAX_DATA_ID_LENGTH, nameInput, workflowIdOf } from '../../events/index.js';
import { newId, type TenantScope, timeFromNow, WaybillError } from '../../database/index.js';
import { DATA_ID_ATTRIBUTES, findRun, type Namespace, pagesOfRuns, quoted, startRun } from '../../temporal/index.js';
import type { Repeatable } from './repeatable.js';

/** The most by which the engine's clock is taken to differ from this machine's. */
const CLOCK_SKEW_MS = 60_000;

interface Start {
  name: string;
  args: readonly unknown[];
  dataId?: unknown;
  searchAttributes?: Record<string, unknown> | null | undefined;
}

/** The engine knows a request id only until the run continues as new, or another takes its id. The memo lasts. */
async function findStarted(
  namespace: Namespace,
  workflowId: string,
  { requestId, since }: { requestId: string; since: string },
): Promise<string | undefined> {
  const latest = await findRun(namespace, workflowId);
  if (latest?.requestId === requestId) return latest.firstRunId || latest.runId;
  if (!latest || latest.startedAt < since) return undefined;
  const query = `WorkflowId = ${quoted(workflowId)} AND StartTime >= ${quoted(since)}`;
  for await (const runs of pagesOfRuns(namespace, query)) {
    const own = runs.find((run) => run.requestId === requestId);
    if (own) return (await findRun(namespace, workflowId, own.runId))?.firstRunId || own.runId;
  }
  return undefined;
}

/** Starts `<name>_<data id>`, with a new UUID where there is no data id. */
export async function startOnce(
  scope: TenantScope,
  namespace: Namespace,
  repeatable: Repeatable,
  start: Start,
): Promise<{ workflowId: string; runId: string }> {
  const { name, taskQueue } = await getRegistration(scope, start.name);
  const given = start.dataId ?? DATA_ID_ATTRIBUTES.flatMap((key) => start.searchAttributes?.[key] ?? [])[0];
  const { data: chosen, success } = nameInput.optional().safeParse(given);
  if (!success) {
    throw new WaybillError('BAD_USER_INPUT', `dataId must be one text of 1 to ${MAX_DATA_ID_LENGTH} characters.`);
  }
  const attempt = await repeatable.decide('start', async () => ({
    requestId: newId(),
    since: timeFromNow(-CLOCK_SKEW_MS),
  }));
  const { requestId } = attempt;
  const dataId = chosen ?? requestId;
  const workflowId = workflowIdOf(name, dataId);
  const searchAttributes = { ...start.searchAttributes, waybill_data_id: dataId };
  const request = { requestId, workflowId, name, taskQueue, args: start.args, searchAttributes };
  const earlier = repeatable.keyHash && (await findStarted(namespace, workflowId, attempt));
  return { workflowId, runId: earlier || (await startRun(namespace, request)) };
}
