import { proxyActivities } from '@temporalio/workflow';
import { saga } from '../../sdk/workflow/patterns/saga.js';
import type * as activities from './activities.js';
import type { Order } from './protocol.js';

function steps(priorityKey: number): typeof activities {
  return proxyActivities<typeof activities>({
    // This long after its worker was killed, a step goes to another.
    startToCloseTimeout: '5s',
    retry: { initialInterval: '500ms', maximumInterval: '5s' },
    priority: { priorityKey },
  });
}

// Orders that have begun go before new ones, or those of a burst would all finish at its very end.
const { validate } = steps(4);
const { reserve, charge, ship, notify, refund, release } = steps(2);

export async function LoadOrder(order: Order): Promise<void> {
  await validate(order);
  await saga({ release, refund }, async ({ compensateWith }) => {
    compensateWith('release', order);
    await reserve(order);
    compensateWith('refund', order);
    await charge(order);
    await ship(order);
  });
  await notify(order);
}
