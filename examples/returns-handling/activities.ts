// The shop pays refunds and writes to customers. It learns of both from events, through a webhook.
import { activityInfo } from '@temporalio/activity';
import { WaybillClient } from 'waybill/client';
import type { Data } from './data.js';

/** The same for every attempt of an activity, so that a retry repeats nothing. */
function once(): { idempotencyKey: string } {
  const { workflowExecution, activityId } = activityInfo();
  return { idempotencyKey: `${workflowExecution?.runId} ${activityId}` };
}

async function publish(type: string, { entityId, customer }: Data, details: object): Promise<void> {
  const input = { type, entityId, data: { customer, ...details } };
  await new WaybillClient().mutate('publishEvent', { input }, { workflows: { workflowId: true } }, once());
}

export async function bookTheStock({ entityId, sku, quantity, location }: Data): Promise<void> {
  const input = { sku, quantity, location: location!, reason: `Return ${entityId}` };
  await new WaybillClient().mutate('receiveStock', { input }, { stock: { onHand: true } }, once());
}

export async function refundTheCustomer(data: Data): Promise<void> {
  await publish('RefundGrant', data, { value: data.value });
}

export async function tellTheCustomerWhyNot(data: Data): Promise<void> {
  await publish('RefundRefuse', data, { reason: data.reason });
}

export async function tellTheCustomerThatItLapsed(data: Data): Promise<void> {
  await publish('ReturnLapse', data, {});
}
