import { randomUUID } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import { bundleWorkflowCode, DefaultLogger, Runtime } from '@temporalio/worker';
import { startWorker } from '../../../src/sdk/worker/index.js';
import { eventually } from '../../support/processes.js';
import { startSystem } from '../../support/system.js';

export const TASK_QUEUE = 'tests';
export const STEP = 'stepId nextActivityName properties inputSchema';
export const WORK = `workflowId key title role priority dueAt assignee { id name } step { ${STEP} }`;
export const DELIVERY = 'id kind workflowId outcome error attempts runId';

export const unique = (prefix = 'id') => `${prefix}-${randomUUID()}`;

export async function bundleTestWorkflows() {
  const logger = new DefaultLogger('ERROR');
  Runtime.install({ logger, telemetryOptions: { logging: { filter: { core: 'ERROR', other: 'ERROR' } } } });
  return await bundleWorkflowCode({ workflowsPath: fileURLToPath(new URL('workflows.js', import.meta.url)), logger });
}

/** A system with a worker for the workflows of this folder, and a Temporal client. */
export async function startSite({ args = [], activities } = {}) {
  const [system, workflowBundle] = await Promise.all([
    startSystem({ args: ['--no-worker', ...args] }),
    bundleTestWorkflows(),
  ]);
  const { address, namespace, url, admin } = system;
  let worker, connection;
  async function close() {
    await worker?.close();
    await connection?.close();
    await system.close();
  }
  try {
    const api = { url, token: admin.token };
    const options = { taskQueue: TASK_QUEUE, workflowBundle, activities, stickyQueueScheduleToStartTimeout: '2s' };
    worker = await startWorker({ address, namespace, api, ...options });
    connection = await Connection.connect({ address });
  } catch (error) {
    await close();
    throw error;
  }
  const client = new Client({ connection, namespace });
  return { ...system, client, close, resultOf: (workflowId) => client.workflow.getHandle(workflowId).result() };
}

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
  return eventually(async () => {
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
