import { setTimeout as sleep } from 'node:timers/promises';
import { activityInfo, ApplicationFailure } from '@temporalio/activity';
import type { Order, Service, ServiceReply } from './protocol.js';

/** The activity waits this long after the service has acted, because that is the worst moment for a worker to die. */
const REPLY_DELAY_MS = 200;
const CALL_TIMEOUT_MS = 4000;

function activity(service: Service): (order: Order) => Promise<void> {
  return async (order) => {
    const { workflowExecution, activityId } = activityInfo();
    // Only the attempts of one activity share a key. A step or a workflow that ran twice would act twice, and be seen.
    const key = `${workflowExecution?.runId}/${activityId}`;
    const response = await fetch(`${process.env.WAYBILL_URL}/load/calls`, {
      method: 'POST',
      headers: { authorization: `Bearer ${process.env.WAYBILL_TOKEN}`, 'content-type': 'application/json' },
      body: JSON.stringify({ ...order, service, key }),
      signal: AbortSignal.timeout(CALL_TIMEOUT_MS),
    });
    const { refusal, errors } = (await response.json()) as ServiceReply & { errors?: { message: string }[] };
    await sleep(REPLY_DELAY_MS);
    if (refusal) throw ApplicationFailure.nonRetryable(refusal, 'Refused');
    if (!response.ok) throw ApplicationFailure.retryable(errors?.[0]?.message, 'Unavailable');
  };
}

export const validate = activity('validate');
export const reserve = activity('reserve');
export const charge = activity('charge');
export const ship = activity('ship');
export const notify = activity('notify');
export const refund = activity('refund');
export const release = activity('release');
