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

/**
 * Plans are made and read within the workflow task. A claim that follows a change then gets a step of the new plan, and
 * a run that finds nothing to pick ends in its first task, so that a flood of such runs never fills a worker's memory.
 */
export const plans = proxyLocalActivities<Activities>({ startToCloseTimeout: '10s', localRetryThreshold: '1s', retry });
