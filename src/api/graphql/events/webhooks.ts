import { idInput } from '../../../database/index.js';
import {
  createWebhook,
  createWebhookInput,
  deleteWebhook,
  Destinations,
  listWebhooks,
  type Webhook,
} from '../../../events/index.js';
import { builder } from '../builder.js';
import { mutation, query } from '../operations.js';
import { resultType } from '../results.js';

const WebhookType = builder.objectRef<Webhook>('Webhook').implement({
  fields: (t) => ({
    id: t.exposeID('id'),
    url: t.exposeString('url'),
    events: t.exposeStringList('events', { nullable: true, description: 'Null for events of every type.' }),
    filter: t.exposeString('filter', { nullable: true }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
  }),
});

query('webhooks', { access: 'admin', type: [WebhookType], resolve: (context) => listWebhooks(context) });

mutation('createWebhook', {
  access: 'admin',
  description: 'Sends later events to a URL that the operator allows, signed with `secret`, which is shown this once.',
  args: { input: createWebhookInput },
  type: resultType<{ webhook: Webhook; secret: string }>('NewWebhookResult', {
    webhook: WebhookType,
    secret: 'String',
  }),
  returnsSecret: true,
  change: (change, { input }, { services }) =>
    createWebhook(change, services.destinations ?? new Destinations([]), input),
});

mutation('deleteWebhook', {
  access: 'admin',
  args: { id: idInput },
  type: resultType<{ webhook: Webhook }>('WebhookResult', { webhook: WebhookType }),
  change: async (change, { id }) => ({ webhook: await deleteWebhook(change, id) }),
});
