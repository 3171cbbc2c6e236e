// Runs compiled diagrams on the engine, with time skipping.
import { Context } from '@temporalio/activity';
import { createTestEnvironment } from '../../../src/sdk/testing/index.ts';
import { startWorker } from '../../../src/sdk/worker/index.ts';

export const TASK_QUEUE = 'diagrams';

/** `perform(name, data, workflowId)` stands for every activity. */
export async function startRunner(workflowBundle, activityNames, perform) {
  const environment = await createTestEnvironment({ timeSkipping: true });
  const activity = (name) => async (data) =>
    await perform(name, data, Context.current().info.workflowExecution.workflowId);
  const worker = await startWorker({
    connection: environment.nativeConnection,
    taskQueue: TASK_QUEUE,
    workflowBundle,
    activities: Object.fromEntries(activityNames.map((name) => [name, activity(name)])),
    api: false,
  });
  return {
    environment,
    client: environment.client,
    workflows: worker.workflows,
    async close() {
      await worker.close();
      await environment.teardown();
    },
  };
}

/** The ids of the elements that hold a token. */
export async function openElements(handle) {
  return (await handle.query('bpmnProgress')).open.map(([id]) => id);
}

export function answer(handle, { stepId }, data) {
  return handle.executeUpdate('userDataInput', { args: [{ stepId, data }] });
}
