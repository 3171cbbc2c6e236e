import { proxyActivities, proxyLocalActivities } from '@temporalio/workflow';
import type { Activities } from '../activities/index.js';

const retry = { initialInterval: '500ms', maximumInterval: '10s' } as const;

/**
 * Bookings are ordinary activities, so that the answer behind one is in the history before the stock changes. A local
 * activity could book an answer that a crash then forgets.
 */
export const warehouse = proxyActivities<Activities>({ startToCloseTimeout: '10s', retry });

/** Reading a scan changes nothing, so it can save the trip through the engine. */
export const { readScan } = proxyLocalActivities<Activities>({
  startToCloseTimeout: '5s',
  localRetryThreshold: '1s',
  retry: { ...retry, maximumAttempts: 3 },
});

/** Plans are read within the workflow task, so a claim that follows a change gets a step of the new plan. */
export const plans = proxyLocalActivities<Activities>({ startToCloseTimeout: '10s', localRetryThreshold: '1s', retry });
