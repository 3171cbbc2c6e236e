import { executeChild, log, proxyActivities } from '@temporalio/workflow';
import { askOnce, defineScreen, field, saga } from 'waybill/workflow';

const { charge, refund, hold, ship, gossip } = proxyActivities({
  startToCloseTimeout: '2 minutes',
  retry: { maximumAttempts: 1 },
});
const Approve = defineScreen()({
  name: 'Approve',
  title: 'Approve',
  answer: { approved: field.yesNo({ label: 'Ship?' }) },
});

export async function Sale_Sold({ entityId, after }) {
  log.info('Selling');
  await saga({ refund }, async ({ compensateWith }) => {
    compensateWith('refund', after?.isFinal);
    await charge(entityId, after?.isDeclined);
  });
  if (!after?.needsApproval) return;
  await askOnce({ role: 'admin', title: entityId, dueAt: new Date(0) }, Approve, {});
  await executeChild(Shipping, { args: [entityId] });
}

export async function Shipping(id) {
  await ship(id);
}

export async function Holding_Held({ after }) {
  await Promise.all(Array.from({ length: after.count ?? 1 }, () => hold(after.until)));
}

export async function Bug_Hit() {
  throw new TypeError('A bug.');
}

export async function Gossip_Leaked({ after }) {
  await gossip(after);
}
