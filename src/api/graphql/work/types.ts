import { users } from '../../../access/index.js';
import type { Step, Text } from '../../../sdk/workflow/index.js';
import { translate } from '../../../sdk/workflow/text.js';
import { NO_DUE_TIME, openStep, type Work } from '../../../work/index.js';
import { namespaceOf } from '../../services.js';
import { builder } from '../builder.js';
import type { Context } from '../context.js';

/** `step` is set where it is known already. */
export type Assignment = Work & { step?: Step | null };

/** The text in the language that the request's Accept-Language prefers. */
export function inCallersLanguage(text: Text, { request }: Context): string {
  if (typeof text === 'string') return text;
  const languages = (request.headers['accept-language'] ?? '')
    .split(',')
    .map((entry) => ({ tag: entry.split(';')[0]!.trim(), weight: Number(/;\s*q=([\d.]+)/.exec(entry)?.[1] ?? 1) }))
    .filter(({ weight }) => weight > 0)
    .sort((first, second) => second.weight - first.weight)
    .flatMap(({ tag }) => [tag, tag.split('-')[0]!.toLowerCase()]);
  return translate(text, languages);
}

export const StepType = builder.objectRef<Step>('Step').implement({
  fields: (t) => ({
    stepId: t.exposeID('stepId'),
    nextActivityName: t.exposeString('nextActivityName'),
    properties: t.expose('properties', { type: 'JSON' }),
    inputSchema: t.expose('inputSchema', { type: 'JSON', description: 'JSON Schema of the answer.' }),
  }),
});

const AssigneeType = builder.objectRef<{ id: string; name: string }>('Assignee').implement({
  fields: (t) => ({ id: t.exposeID('id'), name: t.exposeString('name') }),
});

export const AssignmentType = builder.objectRef<Assignment>('Assignment').implement({
  description: 'One piece of work that a workflow has for a person.',
  fields: (t) => ({
    workflowId: t.exposeID('workflowId'),
    key: t.exposeString('key', { description: 'Tells apart several pieces of work of one workflow.' }),
    workflowName: t.exposeString('workflowName'),
    title: t.string({ resolve: ({ title }, _args, context) => inCallersLanguage(JSON.parse(title) as Text, context) }),
    role: t.exposeString('role', { nullable: true }),
    siteId: t.exposeID('siteId', { nullable: true, description: 'Null for work that people of every site may claim.' }),
    assignee: t.field({
      type: AssigneeType,
      nullable: true,
      resolve: ({ assigneeId }, _args, context) => context.load(users, assigneeId),
    }),
    priority: t.exposeInt('priority'),
    dueAt: t.field({
      type: 'DateTime',
      nullable: true,
      resolve: ({ dueAt }) => (dueAt === NO_DUE_TIME ? null : dueAt),
    }),
    offeredAt: t.expose('offeredAt', { type: 'DateTime' }),
    claimedAt: t.expose('claimedAt', { type: 'DateTime', nullable: true }),
    step: t.field({
      type: StepType,
      nullable: true,
      description: 'Asked of the workflow, so it costs a call for each piece of work.',
      resolve: async ({ step, workflowId, key }, _args, { services, caller }) =>
        step === undefined ? await openStep(await namespaceOf(services, caller), workflowId, key) : step,
    }),
  }),
});
