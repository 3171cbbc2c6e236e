// Every function exported here is a workflow. Its state survives restarts, so it may wait for days.
import { proxyActivities } from '@temporalio/workflow';
import { askOnce, StepTimeoutError, type WaybillEvent } from 'waybill/workflow';
import type * as activities from './activities.js';
import { ApproveOrder } from './screens.js';

const { recordDecision } = proxyActivities<typeof activities>({ startToCloseTimeout: '30 seconds' });

/** The end of its name makes it start for each new order. */
export async function Approval_OrderCreate(event: WaybillEvent<{ reference: string }>): Promise<activities.Decision> {
  const reference = event.after?.reference ?? event.entityId;
  let decision: activities.Decision;
  try {
    const work = { role: 'admin', title: `Approve order ${reference}` };
    const { approved } = await askOnce(work, ApproveOrder, { reference }, { timeout: '2 days' });
    decision = approved ? 'approved' : 'rejected';
  } catch (error) {
    if (!(error instanceof StepTimeoutError)) throw error;
    decision = 'expired';
  }
  await recordDecision(reference, decision);
  return decision;
}
