import { randomUUID } from 'node:crypto';
import { durable } from 'waybill/durable';

export const label = durable('label', (text, context) => context.step('print', () => `label ${text}`));

function failOnce({ attempt }) {
  if (attempt === 1) throw new Error('Not yet.');
  return attempt;
}

/** Has each kind of operation. Its steps' results differ each time, so an equal one was stored. */
export const ship = durable('ship', async (coolOff, context) => {
  const nonce = await context.step('nonce', () => randomUUID());
  const attempts = await context.step('flaky', failOnce, {
    retryStrategy: () => ({ shouldRetry: true, delay: { milliseconds: 1 } }),
  });
  const boxes = await context.map([1, 2], (inner, box) => inner.step(() => `box ${box}`));
  const printed = await context.invoke(label, 'A');
  const [answer, callbackId] = await context.createCallback('carrier');
  await context.invoke('tell', 'label', JSON.stringify({ nonce, callbackId }));
  const [carrier] = await Promise.all([answer, context.wait('cool-off', coolOff)]);
  return { nonce, attempts, boxes: boxes.getResults(), printed, carrier };
});
