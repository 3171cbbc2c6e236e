// Pools and called processes. The runs of one case share its data id: each is `<WorkflowName>_<data id>`.
import {
  CancellationScope,
  type ChildWorkflowHandle,
  type ChildWorkflowOptions,
  getExternalWorkflowHandle,
  isCancellation,
  log,
  sleep,
  startChild,
  uuid4,
  type Workflow,
  workflowInfo,
} from '@temporalio/workflow';
import { isRecord } from '../fields.js';
import type { WaybillEvent } from '../triggers.js';
import { changes, merge } from './data.js';
import { Frame, perform } from './frame.js';
import { chore, run, type Step } from './run.js';

/** An event in another pool, which starts a run or is signalled to one. */
export type Recipient = { workflow: string; event: string; starts?: true };

export const ESCALATION_SIGNAL = 'bpmnEscalation';
const CASE_MEMO = 'waybill_bpmn_case';
/** The pauses before a message is sent again, since the other pool may be just about to start. */
const RESEND_AFTER_MS = [1000, 5000, 25_000];

/** By the workflow id of the called process. */
const callers = new Map<string, Frame>();

function caseMemo(): { dataId?: string; isCalled?: boolean } {
  return (workflowInfo().memo?.[CASE_MEMO] as object | undefined) ?? {};
}

function dataId(): string {
  const { workflowId, workflowType } = workflowInfo();
  const prefix = `${workflowType}_`;
  return caseMemo().dataId ?? (workflowId.startsWith(prefix) ? workflowId.slice(prefix.length) : workflowId);
}

/** A second run of the same process for the same case gets a longer id. */
async function start(workflow: string, input: object, caller?: Frame): Promise<ChildWorkflowHandle<Workflow>> {
  const options: ChildWorkflowOptions = {
    memo: { [CASE_MEMO]: { dataId: dataId(), isCalled: caller !== undefined } },
    parentClosePolicy: caller ? 'REQUEST_CANCEL' : 'ABANDON',
    cancellationType: caller ? 'WAIT_CANCELLATION_REQUESTED' : 'ABANDON',
  };
  const startAs = async (workflowId: string): Promise<ChildWorkflowHandle<Workflow>> => {
    // Noted ahead of the start, whose answer can be handled after a signal from the child.
    if (caller) callers.set(workflowId, caller);
    try {
      return await startChild(workflow, { ...options, workflowId, args: [input] });
    } catch (error) {
      callers.delete(workflowId);
      throw error;
    }
  };
  const usualId = `${workflow}_${dataId()}`;
  try {
    if (!callers.has(usualId)) return await startAs(usualId);
  } catch (error) {
    if ((error as Error).name !== 'WorkflowExecutionAlreadyStartedError') throw error;
  }
  return await startAs(`${usualId}_${uuid4()}`);
}

/** A call activity: a child workflow that gets the data, and hands back what it has changed. */
export function callProcess(id: string, workflow: string): Step<object> {
  return (data) =>
    perform(id, async () => {
      const input = { ...data };
      const child = await start(workflow, input, Frame.current());
      const result: unknown = await child.result().finally(() => callers.delete(child.workflowId));
      const output = isRecord(result) && Array.isArray(result.endEvents) ? result.data : result;
      if (isRecord(output)) merge(data, changes(input, output));
    });
}

export async function deliver(recipient: Recipient, data: object, options: { mustArrive: boolean }): Promise<void> {
  const event: WaybillEvent = {
    id: uuid4(),
    type: recipient.event,
    entityId: dataId(),
    before: null,
    after: { ...data },
    actor: null,
    time: new Date().toISOString(),
  };
  if (recipient.starts) {
    await CancellationScope.nonCancellable(() => start(recipient.workflow, event));
    return;
  }

  const workflowId = `${recipient.workflow}_${dataId()}`;
  for (const pauseMs of options.mustArrive ? [0, ...RESEND_AFTER_MS] : [0]) {
    if (pauseMs > 0) await sleep(pauseMs);
    if (await trySignal(workflowId, recipient.event, event)) return;
  }
  if (!options.mustArrive) return;
  log.warn(`The message ${recipient.event} found no open run ${workflowId}.`);
  run.undelivered.push(recipient.event);
}

async function trySignal(workflowId: string, name: string, payload: unknown): Promise<boolean> {
  try {
    await getExternalWorkflowHandle(workflowId).signal(name, payload);
    return true;
  } catch (error) {
    if (isCancellation(error)) throw error;
    return false;
  }
}

export async function escalateFrom(from: Frame, code: string | undefined): Promise<void> {
  if (from.lineage().some((frame) => frame.onEscalation?.(code, from))) return;
  const { parent, workflowId } = workflowInfo();
  if (parent && caseMemo().isCalled) await trySignal(parent.workflowId, ESCALATION_SIGNAL, { code, workflowId });
}

export function onChildEscalation(payload: unknown): void {
  const { workflowId, code } = (payload ?? {}) as { workflowId?: string; code?: string };
  const frame = callers.get(workflowId ?? '');
  if (frame) chore(() => escalateFrom(frame, code));
}
