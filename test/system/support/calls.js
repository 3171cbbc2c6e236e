// The GraphQL calls of the router and the work list, for a caller of test/support/api-caller.js.
import { randomUUID } from 'node:crypto';
import { pollUntil } from '../../support/processes.js';

export const TASK_QUEUE = 'tests';
const STEP = 'stepId nextActivityName properties inputSchema';
const WORK = `workflowId key title role priority dueAt assignee { id name } step { ${STEP} }`;
export const DELIVERY = 'id kind workflowId outcome error attempts runId';

export const unique = (prefix = 'id') => `${prefix}-${randomUUID()}`;

/** Calls one mutation that takes `input`, and gives its result. */
export async function mutate(caller, name, input, selection, headers) {
  const type = name === 'userDataInput' ? 'UserDataInput' : `${name[0].toUpperCase()}${name.slice(1)}Input`;
  const text = `mutation ($input: ${type}!) { ${name}(input: $input) ${selection && `{ ${selection} }`} }`;
  return (await caller.call(text, { input }, headers))[name];
}

export function register(caller, name, triggers, taskQueue = TASK_QUEUE) {
  return mutate(caller, 'registerWorkflow', { name, taskQueue, triggers }, 'registration { name }');
}

/** Publishes an event without waiting for what it does, and gives its id. */
export async function publish(caller, type, entityId, data) {
  return (await mutate(caller, 'publishEvent', { type, entityId, data }, 'eventId')).eventId;
}

/** The event's deliveries, once none is pending. */
export function settled(caller, eventId) {
  const text = `query ($eventId: ID!) { events(where: { id: { eq: $eventId } }) { nodes { deliveries { ${DELIVERY} } } } }`;
  return pollUntil(async () => {
    const [{ deliveries }] = (await caller.call(text, { eventId })).events.nodes;
    return deliveries.every(({ outcome }) => outcome !== 'PENDING') && deliveries;
  });
}

export async function outcomes(caller, type, entityId, data) {
  return (await settled(caller, await publish(caller, type, entityId, data))).map(({ outcome }) => outcome);
}

export async function claim(caller, workflowId, key) {
  const text = `mutation ($workflowId: ID, $key: String) { claimWork(workflowId: $workflowId, key: $key) { ${WORK} } }`;
  return (await caller.call(text, { workflowId, key })).claimWork;
}

export function answer(caller, workflowId, { stepId }, data, headers) {
  return mutate(
    caller,
    'userDataInput',
    { workflowId, stepId, data },
    `accepted errors finished next { ${STEP} }`,
    headers,
  );
}

export async function ownWork(caller) {
  return (await caller.call(`mutation { checkAssignedWorkflows { ${WORK} } }`)).checkAssignedWorkflows;
}

export async function currentStep(caller, workflowId) {
  const text = `query ($workflowId: ID!) { currentStep(workflowId: $workflowId) { ${STEP} } }`;
  return (await caller.call(text, { workflowId })).currentStep;
}

export async function listedWork(caller, workflowId) {
  const text = `query ($workflowId: ID!) {
    openWork(where: { workflowId: { eq: $workflowId } }) { nodes { key role priority assignee { id } } }
  }`;
  return (await caller.call(text, { workflowId })).openWork.nodes;
}
