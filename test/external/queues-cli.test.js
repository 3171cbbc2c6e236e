// Temporal's own command line, on the engine.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { Connection } from '@temporalio/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { PINNED, Rig } from '../engine/queues/rig.js';
import { ENGINE_SETTINGS } from '../engine/queues/scenarios.js';

const apiKey = 'key-of-the-command-line';
let engine;
let connection;

beforeAll(async () => {
  engine = await startEngine({
    port: 0,
    dynamicConfig: ENGINE_SETTINGS,
    apiKeys: [{ key: apiKey, namespaces: ['default'] }],
  });
  connection = await Connection.connect({ address: engine.address, apiKey, tls: false });
});

afterAll(async () => {
  await connection.close();
  await engine.close();
});

async function temporal(command) {
  const access = ['--address', engine.address, '--api-key', apiKey, '--tls=false', '--identity', 'operator'];
  return (await promisify(execFile)('temporal', [...command.split(' '), ...access])).stdout;
}

const json = async (command) => JSON.parse(await temporal(`${command} --output json`));

test('task-queue describe, list-partition and config', async () => {
  const rig = new Rig(connection, 'picks');
  await rig.start('run');
  await rig.worker().decide([rig.activity('a'), rig.activity('b')]);
  const described = await temporal('task-queue describe -t picks');
  expect(described).toMatch(/UNVERSIONED +activity +2 /);
  expect(described).toMatch(/UNVERSIONED +workflow +plain /);
  expect(await temporal('task-queue describe -t picks --legacy-mode')).toContain('plain');
  expect(await temporal('task-queue list-partition -t picks')).toContain('picks');
  const queue = '-t picks --task-queue-type activity';
  await temporal(`task-queue config set ${queue} --queue-rps-limit 12 --fairness-key-weight acme=3`);
  expect(await temporal(`task-queue config get ${queue}`)).toContain('12.00 rps');
  expect(await temporal(`task-queue config get ${queue} --output json`)).toMatch(/"acme": *3/);
  await temporal(`task-queue config set ${queue} --queue-rps-limit default --fairness-key-weight-clear-all`);
  expect(await temporal(`task-queue config get ${queue} --output json`)).not.toMatch(/PerSecond|per_second|acme/);
});

test('task-queue versioning', async () => {
  for (const change of [
    'insert-assignment-rule --build-id b1',
    'insert-assignment-rule --build-id b2 --percentage 20',
    'replace-assignment-rule --rule-index 0 --build-id b3 --percentage 30',
    'commit-build-id --build-id b3 --force',
    'add-redirect-rule --source-build-id b1 --target-build-id b2',
    'replace-redirect-rule --source-build-id b1 --target-build-id b3',
  ]) {
    await temporal(`task-queue versioning ${change} -t rules --yes`);
  }
  expect(await json('task-queue versioning get-rules -t rules')).toMatchObject({
    assignmentRules: [{ targetBuildID: 'b3' }],
    redirectRules: [{ sourceBuildID: 'b1', targetBuildID: 'b3' }],
  });
  const reachable = await temporal(
    'task-queue describe -t rules --report-reachability --select-build-id b1 --select-build-id b3',
  );
  expect(reachable).toMatch(/b1 +unreachable/);
  expect(reachable).toMatch(/b3 +reachable/);
});

test('worker deployment, and workflow update-options', async () => {
  const rig = new Rig(connection, 'shop');
  const [v1] = await Promise.all(['v1', 'v2'].map((buildId) => rig.deploy(buildId, PINNED)));
  const version = (buildId) => `--deployment-name shop --build-id ${buildId}`;
  await temporal(`worker deployment set-current-version ${version('v1')} --yes`);
  const run = await rig.start('run');
  await v1.decide();
  await temporal(`worker deployment set-ramping-version ${version('v2')} --percentage 25 --yes`);
  await temporal('worker deployment manager-identity set --deployment-name shop --self --yes');
  expect(await json('worker deployment describe --name shop')).toMatchObject({
    managerIdentity: 'operator',
    routingConfig: { currentVersionBuildID: 'v1', rampingVersionBuildID: 'v2', rampingVersionPercentage: 25 },
  });
  await temporal(`worker deployment set-current-version ${version('v2')} --yes`);
  await temporal(`worker deployment update-version-metadata ${version('v1')} --metadata commit="abc"`);
  expect(await temporal(`worker deployment describe-version ${version('v1')}`)).toMatch(/draining[^]*commit/);
  const override =
    '--versioning-override-behavior pinned --versioning-override-deployment-name shop --versioning-override-build-id v2';
  await temporal(`workflow update-options -w ${run.workflowId} ${override}`);
  expect(await temporal(`workflow describe -w ${run.workflowId}`)).toMatch(/OverridePinnedVersionBuildId +v2/);
  expect(await temporal(`worker deployment describe-version ${version('v1')} --report-task-queue-stats`)).toContain(
    'drained',
  );
  await expect(temporal(`worker deployment delete-version ${version('v1')}`)).rejects.toThrow('has active pollers');
  await temporal('worker deployment create --name spare');
  expect(await temporal('worker deployment list')).toMatch(/shop[^]*spare/);
  await temporal('worker deployment delete --name spare');
  expect(await temporal('worker deployment list')).not.toContain('spare');
});

test('worker list, count and describe', async () => {
  const workerHeartbeat = [{ workerInstanceKey: 'w1', workerIdentity: 'dock-7', taskQueue: 'picks', status: 1 }];
  await connection.workflowService.recordWorkerHeartbeat({ namespace: 'default', workerHeartbeat });
  expect(await temporal('worker list --query TaskQueue="picks"')).toContain('dock-7');
  expect(await temporal('worker count')).toMatch(/\b1\b/);
  expect(await temporal('worker describe --worker-instance-key w1')).toContain('dock-7');
});
