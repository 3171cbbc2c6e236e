import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { trace } from '@opentelemetry/api';
import { log } from '@temporalio/activity';
import { WaybillClient } from 'waybill/client';

const publish = (type, entityId) =>
  new WaybillClient().mutate('publishEvent', { input: { type, entityId } }, { eventId: true });

export async function charge(id, isDeclined) {
  if (isDeclined) throw new Error('The card was declined.');
  log.info('Charging');
  trace.getTracer('shop').startSpan('own span').end();
  await publish('Charged', id);
}

export async function refund(isFinal) {
  if (isFinal) throw new Error('No refunds.');
}

export async function ship(id) {
  await publish('Shipped', id);
}

export async function hold(file) {
  while (!existsSync(file)) await sleep(50);
}

export async function gossip(words) {
  log.warn(`Gossip: ${Object.values(words).join(' ')} ${process.env.WAYBILL_TOKEN}`, { password: 'hunter2', level: 3 });
  process.emitWarning('A warning of Node.');
}
