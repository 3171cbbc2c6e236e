// Temporal's own command line, against the engine.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createTestEnvironment } from '../../src/sdk/testing/index.js';
import { runWorker } from '../engine/fixtures/worker.js';
import { Script, senderTo } from '../engine/support/script.js';
import { eventually } from '../support/processes.js';

let env, stopWorker;

async function temporal(line, ...more) {
  const args = [...line.split(' '), ...more, '--address', env.address, '--disable-config-file'];
  return (await promisify(execFile)('temporal', args)).stdout;
}

const json = async (line, ...more) => JSON.parse(await temporal(line, ...more, '--output', 'json'));

beforeAll(async () => {
  env = await createTestEnvironment();
  stopWorker = await runWorker(env.nativeConnection);
});
afterAll(async () => {
  await stopWorker();
  await env.teardown();
});

test('workflow execute, show, list, count and reset', async () => {
  expect(await json('workflow execute --type doubled --task-queue main --workflow-id twice --input 21')).toMatchObject({
    status: 'COMPLETED',
    result: 42,
  });
  expect(await temporal('workflow show --workflow-id twice')).toMatch(
    /ActivityTaskCompleted[^]*WorkflowExecutionCompleted/,
  );
  await temporal('workflow reset --workflow-id twice --type LastWorkflowTask --reason again');
  expect(await json('workflow result --workflow-id twice')).toMatchObject({ result: 42 });
  expect(await json('workflow list --query', 'WorkflowId = "twice"')).toHaveLength(2);
  expect(await temporal('workflow count --query', 'WorkflowId = "twice" GROUP BY ExecutionStatus')).toMatch(
    /2, values: Completed/,
  );
});

test('workflow start, signal, update, query, stack, describe, cancel, terminate and delete', async () => {
  for (const id of ['cancelled', 'terminated'])
    await temporal(`workflow start --type counter --task-queue main --workflow-id ${id}`);
  await temporal('workflow signal --workflow-id cancelled --name add --input 1');
  expect(await json('workflow update execute --workflow-id cancelled --name add --input 2')).toMatchObject({
    result: 5,
  });
  expect(await json('workflow query --workflow-id cancelled --name total')).toEqual({ queryResult: [5] });
  expect(await temporal('workflow stack --workflow-id cancelled')).toContain('counter');
  await temporal('workflow cancel --workflow-id cancelled');
  await temporal('workflow terminate --workflow-id terminated --reason enough');
  const status = async (id) => (await json(`workflow describe --workflow-id ${id}`)).workflowExecutionInfo.status;
  expect(await status('terminated')).toBe('WORKFLOW_EXECUTION_STATUS_TERMINATED');
  await eventually(async () => (await status('cancelled')) === 'WORKFLOW_EXECUTION_STATUS_CANCELED');
  await temporal('workflow delete --workflow-id terminated --yes');
  await expect(status('terminated')).rejects.toThrow('not found');
});

test('workflow pause and unpause; activity pause, unpause, update-options, reset, fail and complete', async () => {
  const s = new Script(senderTo(env.connection), 'operated');
  await s.start();
  await s.step([s.activity('a'), s.activity('b')]);
  await temporal('workflow pause --workflow-id operated --reason look');
  expect((await s.describe()).workflowExtendedInfo.pauseInfo.reason).toBe('look');
  await temporal('workflow unpause --workflow-id operated');
  const target = '--workflow-id operated --activity-id a';
  await temporal(`activity pause ${target}`);
  expect((await s.describe()).pendingActivities[0].paused).toBe(true);
  await temporal(`activity unpause ${target}`);
  await temporal(`activity update-options ${target} --retry-maximum-attempts 1`);
  await temporal(`activity reset ${target}`);
  expect((await s.activityTask('a')).retryPolicy.maximumAttempts).toBe(1);
  await temporal(`activity fail ${target} --reason broken`);
  await temporal('activity complete --workflow-id operated --activity-id b --result 1');
  expect(await temporal('workflow show --workflow-id operated')).toMatch(/ActivityTaskFailed[^]*ActivityTaskCompleted/);
});

test('operator namespace, search-attribute, nexus and cluster', async () => {
  await temporal('operator namespace create --namespace shop --retention 48h');
  await temporal('operator namespace update --namespace shop --description Orders');
  expect(await json('operator namespace describe --namespace shop')).toMatchObject({
    namespaceInfo: { description: 'Orders' },
    config: { workflowExecutionRetentionTtl: '172800s' },
  });
  await temporal('operator search-attribute create --namespace shop --name Customer --type Keyword');
  expect(await temporal('operator search-attribute list --namespace shop')).toMatch(/Customer\s+Keyword/);
  await temporal('operator search-attribute remove --namespace shop --name Customer --yes');

  await temporal('operator nexus endpoint create --name orders --target-namespace shop --target-task-queue one');
  await temporal('operator nexus endpoint update --name orders --target-task-queue two');
  expect(await temporal('operator nexus endpoint get --name orders')).toContain('two');
  expect(await json('operator nexus endpoint list')).toHaveLength(1);
  await temporal('operator nexus endpoint delete --name orders');

  await temporal('operator namespace delete --namespace shop --yes');
  expect((await json('operator namespace list')).map(({ namespaceInfo }) => namespaceInfo.name)).toEqual(['default']);
  expect(await temporal('operator cluster health')).toContain('SERVING');
});
