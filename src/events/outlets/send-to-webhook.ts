import { createHmac } from 'node:crypto';
import type { Database, StoredEvent } from '../../database/index.js';
import { activeTrace } from '../../telemetry/tracing.js';
import type { Destinations } from './destinations.js';
import type { Sent } from '../dispatcher.js';
import { publicEvent } from '../event-log.js';
import { describeError } from '../../background/loop.js';
import type { Delivery } from '../plan.js';

export const SECRET_PREFIX = 'whsec_';
const TIMEOUT_MS = 10_000;

/** The headers of the Standard Webhooks specification, for which receivers have libraries. */
function signatureHeaders(secret: string, id: string, body: string): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const key = Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64');
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': `v1,${signature}` };
}

export async function sendToWebhook(
  database: Database,
  destinations: Destinations,
  delivery: Delivery,
  event: StoredEvent,
): Promise<Sent> {
  const webhook = await database.db
    .selectFrom('webhooks')
    .select(['url', 'secret'])
    .where('id', '=', delivery.target)
    .executeTakeFirst();
  if (!webhook) return { outcome: 'DISCARDED', error: 'The webhook was deleted.' };
  // The operator may have withdrawn the destination since the webhook was made.
  const refusal = destinations.refusal(webhook.url);
  if (refusal) return { outcome: 'FAILED', error: refusal };

  const body = JSON.stringify({ ...publicEvent(event), sequence: event.sequence });
  const response = await fetch(webhook.url, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      ...activeTrace(),
      ...signatureHeaders(webhook.secret, delivery.id, body),
    },
    body,
    // A redirect could lead anywhere.
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((error: Error) => {
    throw new Error(`The webhook did not answer: ${describeError(error.cause ?? error)}`);
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`The webhook answered with HTTP ${response.status}.`);
  return { outcome: 'DELIVERED' };
}
