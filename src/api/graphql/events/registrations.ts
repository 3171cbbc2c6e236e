import {
  listRegistrations,
  nameInput,
  type Registration,
  registerWorkflow,
  registerWorkflowInput,
  triggerKindInput,
  unregisterWorkflow,
} from '../../../events/index.js';
import { builder } from '../builder.js';
import { mutation, query } from '../operations.js';
import { resultType } from '../results.js';
import { enumType } from '../zod-types.js';

const TriggerType = builder.objectRef<Registration['triggers'][number]>('Trigger').implement({
  fields: (t) => ({
    event: t.exposeString('event'),
    kind: t.field({ type: enumType(triggerKindInput), resolve: ({ kind }) => triggerKindInput.parse(kind) }),
    signal: t.exposeString('signal', { nullable: true }),
    filter: t.exposeString('filter', { nullable: true }),
    correlation: t.exposeString('correlation', { nullable: true }),
  }),
});

const ManualStartType = builder.objectRef<NonNullable<Registration['manualStart']>>('ManualStart').implement({
  fields: (t) => ({ roles: t.exposeStringList('roles'), title: t.expose('title', { type: 'JSON' }) }),
});

const RegistrationType = builder.objectRef<Registration>('Registration').implement({
  fields: (t) => ({
    name: t.exposeString('name'),
    taskQueue: t.exposeString('taskQueue'),
    triggers: t.expose('triggers', { type: [TriggerType] }),
    manualStart: t.expose('manualStart', { type: ManualStartType, nullable: true }),
    registeredAt: t.expose('registeredAt', { type: 'DateTime' }),
  }),
});

const RegistrationResult = resultType<{ registration: Registration }>('RegistrationResult', {
  registration: RegistrationType,
});

query('registrations', {
  access: 'reader',
  type: [RegistrationType],
  resolve: (context) => listRegistrations(context),
});

mutation('registerWorkflow', {
  access: 'writer',
  description: "Adds or replaces one workflow's registration and leaves all others alone.",
  args: { input: registerWorkflowInput },
  type: RegistrationResult,
  change: async (change, { input }) => ({ registration: await registerWorkflow(change, input) }),
});

mutation('unregisterWorkflow', {
  access: 'writer',
  description: 'Later events no longer start or signal the workflow. Its runs go on.',
  args: { name: nameInput },
  type: RegistrationResult,
  change: async (change, { name }) => ({ registration: await unregisterWorkflow(change, name) }),
});
