import { ActivityFailure, ApplicationFailure, proxyActivities } from '@temporalio/workflow';
import type * as activities from './activities.js';

// There is no limit on attempts: a deposit that timed out may have happened, so only the bank's refusal allows a refund.
const { withdraw, deposit, refund } = proxyActivities<typeof activities>({
  startToCloseTimeout: '10 seconds',
  retry: { maximumInterval: '5 seconds' },
});

export async function moneyTransfer(transfer: activities.Transfer): Promise<string> {
  const withdrawal = await withdraw(transfer);
  try {
    return `Transfer complete (${withdrawal}, ${await deposit(transfer)})`;
  } catch (error) {
    if (!(error instanceof ActivityFailure && error.cause instanceof ApplicationFailure)) throw error;
    await refund(transfer);
    throw ApplicationFailure.create({ message: `${error.cause.message} The money was returned.`, type: 'Refunded' });
  }
}
