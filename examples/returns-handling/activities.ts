// The shop pays refunds and writes to customers. It learns of both from events, through a webhook.
import { WaybillClient } from 'waybill/client';
import { bookingKey } from 'waybill/worker';
import type { Data } from './data.js';

/** Names the change, so that neither a retry nor a reset of the run repeats it. */
function once(what: string, returnId: string): { idempotencyKey: string } {
  return { idempotencyKey: bookingKey(what, returnId) };
}

async function publish(type: string, { entityId, customer }: Data, details: object): Promise<void> {
  const input = { type, entityId, data: { customer, ...details } };
  await new WaybillClient().mutate(
    'publishEvent',
    { input },
    { workflows: { workflowId: true } },
    once(type, entityId),
  );
}

export async function bookTheStock({ entityId, sku, quantity, location }: Data): Promise<void> {
  const input = { sku, quantity, location: location!, reason: `Return ${entityId}` };
  await new WaybillClient().mutate('receiveStock', { input }, { stock: { onHand: true } }, once('receipt', entityId));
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
