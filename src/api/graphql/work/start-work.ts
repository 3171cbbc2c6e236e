import { type StartableWork, startableWork, startWork, startWorkInput } from '../../../work/index.js';
import { namespaceOf } from '../../services.js';
import { builder } from '../builder.js';
import { action, query } from '../operations.js';
import { AssignmentType, inCallersLanguage } from './types.js';

const StartableWorkType = builder.objectRef<StartableWork>('StartableWork').implement({
  fields: (t) => ({
    name: t.exposeString('name', { description: "The workflow's name." }),
    title: t.string({ resolve: ({ title }, _args, context) => inCallersLanguage(title, context) }),
  }),
});

query('startableWork', {
  access: 'signedIn',
  description: "The workflows that the caller's roles may start.",
  type: [StartableWorkType],
  resolve: (context) => startableWork(context),
});

action('startWork', {
  access: 'signedIn',
  description:
    'Starts one of `startableWork`, and returns the work that it gives the caller. Null if that takes more than 5 seconds; the work then appears in `checkAssignedWorkflows`.',
  args: { input: startWorkInput },
  type: AssignmentType,
  nullable: true,
  run: async (context, { input }, request) =>
    startWork(context, await namespaceOf(context.services, context.caller), request, input),
});
