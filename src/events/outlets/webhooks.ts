import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { type Change, listInput, newId, type TenantScope, WaybillError } from '../../database/index.js';
import type { Destinations } from './destinations.js';
import { checkExpression } from '../expressions.js';
import { ANY_EVENT } from '../plan.js';
import { SECRET_PREFIX } from './send-to-webhook.js';
import { eventTypeInput, MAX_TRIGGERS, replaceTriggers, triggersByTarget } from '../triggers.js';

export interface Webhook {
  id: string;
  url: string;
  /** Null for events of every type. */
  events: string[] | null;
  filter: string | null;
  createdAt: string;
}

const MAX_WEBHOOKS = 100;

export const createWebhookInput = z
  .object({
    url: z.string().max(2000),
    events: listInput(eventTypeInput, MAX_TRIGGERS)
      .min(1, 'must not be empty')
      .nullish()
      .describe('The types of event to send. Default: all.'),
    filter: z.string().nullish().describe('FEEL over `before` and `after`.'),
  })
  .meta({ title: 'CreateWebhookInput' });

export async function createWebhook(
  change: Change,
  destinations: Destinations,
  { url, events = null, filter = null }: z.output<typeof createWebhookInput>,
): Promise<{ webhook: Webhook; secret: string }> {
  const refusal = destinations.refusal(url);
  if (refusal) throw new WaybillError('BAD_USER_INPUT', refusal);
  if (filter !== null) checkExpression('The filter', filter);
  if ((await listWebhooks(change)).length >= MAX_WEBHOOKS) {
    throw new WaybillError('CONFLICT', `A tenant may have at most ${MAX_WEBHOOKS} webhooks.`);
  }
  const stored = { id: newId(), url: new URL(url).href, createdAt: change.time };
  const secret = SECRET_PREFIX + randomBytes(32).toString('base64');
  await change.db
    .insertInto('webhooks')
    .values({ ...stored, tenantId: change.caller.tenantId, secret })
    .execute();
  const triggers = (events ?? [ANY_EVENT]).map((event) => ({ event, kind: 'WEBHOOK' as const, filter }));
  await replaceTriggers(change, { channel: 'webhook', target: stored.id }, triggers);
  return { webhook: { ...stored, events, filter }, secret };
}

export async function deleteWebhook(change: Change, id: string): Promise<Webhook> {
  const webhook = (await listWebhooks(change)).find((candidate) => candidate.id === id);
  if (!webhook) throw new WaybillError('NOT_FOUND', `There is no webhook with the id "${id}".`);
  await change.db.deleteFrom('webhooks').where('id', '=', id).execute();
  await replaceTriggers(change, { channel: 'webhook', target: id }, []);
  return webhook;
}

export async function listWebhooks(scope: TenantScope): Promise<Webhook[]> {
  const triggersOf = await triggersByTarget(scope, 'webhook');
  const webhooks = await scope.db
    .selectFrom('webhooks')
    .select(['id', 'url', 'createdAt'])
    .where('tenantId', '=', scope.caller.tenantId)
    .orderBy('id')
    .execute();
  return webhooks.map((webhook) => {
    const triggers = triggersOf(webhook.id);
    const events = triggers.map(({ event }) => event);
    return { ...webhook, events: events.includes(ANY_EVENT) ? null : events, filter: triggers[0]?.filter ?? null };
  });
}
