import { z } from 'zod';
import { getTenant } from '../../../access/index.js';
import {
  DEFAULT_PAGE_SIZE,
  idInput,
  MAX_PAGE_SIZE,
  type Page,
  pageArguments,
  type PageRequest,
  readPage,
  WaybillError,
} from '../../../database/index.js';
import {
  assignedWork,
  availableWork,
  claimWork,
  dropClosedWork,
  openWorkListing,
  queryStep,
  reassignWork,
  reassignWorkInput,
  releaseWork,
  reportWork,
  reportWorkInput,
  syncWork,
  type TenantParts,
  workKeyInput,
  workOf,
} from '../../../work/index.js';
import { NOT_RUNNING } from '../../../temporal/index.js';
import { namespaceOf } from '../../services.js';
import { connectionType, type Ref } from '../connections.js';
import type { Context } from '../context.js';
import { action, mutation, query } from '../operations.js';
import { type Assignment, AssignmentType } from './types.js';

const MAX_CLAIM_TRIES = 100;
const BY_URGENCY = [{ field: 'priority' }, { field: 'dueAt' }];

const key = workKeyInput.nullish();

async function tenantParts(context: Context): Promise<TenantParts> {
  const { services, caller } = context;
  const tenant = await getTenant(context, caller.tenantId);
  return { database: services.database, tenant, namespace: await namespaceOf(services, caller) };
}

query('availableWork', {
  access: 'signedIn',
  description: "Unclaimed work that the caller's roles allow, most urgent first.",
  args: { first: z.int().min(0).max(MAX_PAGE_SIZE).nullish() },
  type: [AssignmentType],
  resolve: (context, { first }) => availableWork(context, first ?? DEFAULT_PAGE_SIZE),
});

query('openWork', {
  access: 'reader',
  description: 'All open work, most urgent first. Work with no due time counts as due last.',
  args: pageArguments(openWorkListing),
  type: connectionType(AssignmentType) as Ref<Page<unknown>>,
  resolve: (context, request: PageRequest) =>
    readPage(context, openWorkListing, { ...request, orderBy: request.orderBy ?? BY_URGENCY }),
});

action('checkAssignedWorkflows', {
  access: 'signedIn',
  description: "The caller's open work.",
  type: [AssignmentType],
  run: (context) => assignedWork(context),
});

action('claimWork', {
  access: 'signedIn',
  description:
    "Takes that work, or the most urgent that the caller's roles allow. Null when there is none; CONFLICT when someone else has it.",
  args: { workflowId: idInput.nullish(), key },
  type: AssignmentType,
  nullable: true,
  async run(context, { workflowId, key: wantedKey }, repeatable): Promise<Assignment | null> {
    const { services, caller } = context;
    const address = workflowId == null ? undefined : { workflowId, key: wantedKey };
    for (let tries = 0; tries < MAX_CLAIM_TRIES; tries++) {
      const work = await services.database.change(caller, (change) =>
        repeatable.decide(`claim ${tries}`, () => claimWork(change, address), change),
      );
      if (!work) return null;
      const step = await namespaceOf(services, caller)
        .then((namespace) => queryStep(namespace, work.workflowId, work.key))
        // The claim stands, and an error would make the caller claim more.
        .catch((error: unknown) => (error instanceof WaybillError ? null : Promise.reject(error)));
      if (step !== NOT_RUNNING) return { ...work, step };
      await dropClosedWork(await tenantParts(context), [work]);
    }
    return null;
  },
});

mutation('releaseWork', {
  access: 'signedIn',
  description: "Hands the caller's work back to its role. A writer may do so for anyone.",
  args: { workflowId: idInput, key },
  type: AssignmentType,
  change: (change, address) => releaseWork(change, address),
});

mutation('reassignWork', {
  access: 'writer',
  args: { input: reassignWorkInput },
  type: AssignmentType,
  change: (change, { input }) => reassignWork(change, input),
});

mutation('reportWork', {
  access: 'writer',
  description:
    "How a workflow puts work on the list, changes it and takes it off. Waybill's own worker does so itself.",
  args: { input: reportWorkInput },
  type: 'Boolean',
  async change(change, { input }) {
    await reportWork(change, input);
    return true;
  },
});

action('syncWork', {
  access: 'writer',
  description: 'Asks a workflow which work it has on offer, and lists that.',
  args: { workflowId: idInput },
  type: [AssignmentType],
  async run(context, { workflowId }) {
    await syncWork(await tenantParts(context), workflowId);
    return (await workOf(context, context.caller.tenantId, workflowId)).filter(({ state }) => state === 'OPEN');
  },
});
