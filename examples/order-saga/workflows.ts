import { ApplicationFailure, condition, defineSignal, proxyActivities, setHandler } from '@temporalio/workflow';
import { saga } from 'waybill/workflow';
import type { activities } from './main.js';

const shop = proxyActivities<typeof activities>({
  startToCloseTimeout: '30 seconds',
  // A cancelled step is waited for, so that its compensation cannot overtake it.
  cancellationType: 'WAIT_CANCELLATION_COMPLETED',
});

export const paymentAuthorised = defineSignal('paymentAuthorised');

export async function order(id: string): Promise<string> {
  let isAuthorised = false;
  setHandler(paymentAuthorised, () => void (isAuthorised = true));

  return await saga(shop, async ({ compensateWith }) => {
    compensateWith('releaseStock', id);
    await shop.reserveStock(id);

    if (!(await condition(() => isAuthorised, '30 minutes'))) {
      throw ApplicationFailure.nonRetryable('No payment came in 30 minutes.');
    }
    compensateWith('refund', id);
    await shop.charge(id);

    return await shop.ship(id);
  });
}
