import { z } from 'zod';
import {
  DEFAULT_PAGE_SIZE,
  idInput,
  MAX_PAGE_SIZE,
  type Page,
  pageArguments,
  type PageRequest,
  readPage,
} from '../../../database/index.js';
import {
  assignedWork,
  availableWork,
  claimWithStep,
  openWorkListing,
  reassignWork,
  reassignWorkInput,
  releaseWork,
  reportWork,
  reportWorkInput,
  workKeyInput,
} from '../../../work/index.js';
import { namespaceOf } from '../../services.js';
import { connectionType, type Ref } from '../connections.js';
import { action, mutation, query } from '../operations.js';
import { AssignmentType } from './types.js';

const BY_URGENCY = [{ field: 'priority' }, { field: 'dueAt' }];

const key = workKeyInput.nullish();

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
  run({ services, caller }, { workflowId, key: wantedKey }, request) {
    const parts = { database: services.database, caller, openNamespace: () => namespaceOf(services, caller) };
    return claimWithStep(parts, request, workflowId == null ? undefined : { workflowId, key: wantedKey });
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
