import { getTenant } from '../../../access/index.js';
import { idInput } from '../../../database/index.js';
import { requestRebuild, syncWork, workListStatus, type WorkListStatus } from '../../../work/index.js';
import { namespaceOf } from '../../services.js';
import { builder } from '../builder.js';
import { action, mutation, query } from '../operations.js';
import { AssignmentType } from './types.js';

const ProblemType = builder.objectRef<WorkListStatus['problems'][number]>('WorkListProblem').implement({
  fields: (t) => ({ workflowId: t.exposeID('workflowId'), error: t.exposeString('error') }),
});

const StatusType = builder.objectRef<WorkListStatus>('WorkListStatus').implement({
  fields: (t) => ({
    open: t.exposeInt('open', { description: 'Pieces of work on the list.' }),
    isChecking: t.exposeBoolean('isChecking', { description: 'True while workflows wait to be asked for their work.' }),
    unanswered: t.exposeInt('unanswered', { description: 'Workflows that could not be asked. They are tried again.' }),
    problems: t.expose('problems', { type: [ProblemType], description: 'The first 20 of those.' }),
  }),
});

query('workListStatus', { access: 'reader', type: StatusType, resolve: (context) => workListStatus(context) });

mutation('rebuildWork', {
  access: 'writer',
  description: 'Has every open workflow asked which work it has on offer, in the background. Claims stay.',
  type: StatusType,
  async change(change) {
    await requestRebuild(change);
    return await workListStatus(change);
  },
});

action('syncWork', {
  access: 'writer',
  description: 'Asks a workflow which work it has on offer, and lists that.',
  args: { workflowId: idInput },
  type: [AssignmentType],
  async run({ services, caller }, { workflowId }) {
    const { database } = services;
    const tenant = await getTenant(database, caller.tenantId);
    return await syncWork({ database, tenant, namespace: await namespaceOf(services, caller) }, workflowId);
  },
});
