import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { eventually } from '../../support/processes.js';
import { ALREADY_EXISTS, AUTO_UPGRADE, FAILED_PRECONDITION, INVALID_ARGUMENT, NOT_FOUND, PINNED } from './rig.js';

const [INACTIVE, CURRENT, RAMPING, DRAINING, DRAINED, CREATED] = [1, 2, 3, 4, 5, 6];

/** Two versions, of which v1 is current. */
async function twoVersions(rig, behavior) {
  const workers = [await rig.deploy('v1', behavior), await rig.deploy('v2', behavior)];
  await rig.setCurrent('v1');
  return workers;
}

const hasStatus = (rig, buildId, status) =>
  eventually(async () => (await rig.describeVersion(buildId)).status === status);
const isToldOfNewer = (task) =>
  task.history.events.at(-1).workflowTaskStartedEventAttributes.targetWorkerDeploymentVersionChanged;

export const deploymentScenarios = {
  async 'a pinned run stays on its version, which drains when the run ends'(rig) {
    const [v1, v2] = await twoVersions(rig, PINNED);
    const old = await rig.start('old');
    await v1.decide([rig.activity('a')]);
    await rig.setCurrent('v2');
    expect(await v2.pollActivity()).toBeUndefined();
    await v1.work();
    const fresh = await rig.start('new');
    expect((await v2.decide([rig.finish()])).workflowExecution).toMatchObject(fresh);
    await hasStatus(rig, 'v1', DRAINING);
    const deploymentVersion = rig.version('v1');
    expect(await rig.refusal('deleteWorkerDeploymentVersion', { deploymentVersion })).toBe(FAILED_PRECONDITION);
    expect(isToldOfNewer(await v1.decide([rig.finish()]))).toBe(true);
    await hasStatus(rig, 'v1', DRAINED);
    expect((await rig.versioning(old)).TemporalWorkerDeploymentVersion).toBe(`${rig.name}:v1`);
  },

  async 'an auto-upgrading run moves before its waiting activity starts'(rig) {
    const [v1, v2] = await twoVersions(rig, AUTO_UPGRADE);
    const run = await rig.start('run');
    await v1.decide([rig.activity('a')]);
    await rig.setCurrent('v2');
    expect(await v1.pollActivity()).toBeUndefined();
    await eventually(async () => {
      const activity = await v2.pollActivity();
      const { workflowExecutionInfo: info } = await rig.call('describeWorkflowExecution', { execution: run });
      return activity ?? info.versioningInfo.versionTransition;
    });
    expect((await rig.versioning(run)).versioningInfo.versionTransition.deploymentVersion).toEqual(rig.version('v2'));
    await v2.decide();
    await v2.work();
    await v2.decide([rig.finish()]);
    const used = (await rig.versioning(run)).TemporalUsedWorkerDeploymentVersions;
    expect(used).toEqual([`${rig.name}:v1`, `${rig.name}:v2`]);
  },

  async 'an auto-upgrading run leaves the worker that has it cached'(rig) {
    const [v1, v2] = await twoVersions(rig, AUTO_UPGRADE);
    const run = await rig.start('run');
    const taskQueue = { name: `${rig.name}-sticky`, kind: 2, normalName: rig.name };
    const sticky = { stickyAttributes: { workerTaskQueue: taskQueue, scheduleToStartTimeout: { seconds: 300 } } };
    await v1.decide([], sticky);
    await rig.setCurrent('v2');
    await v1.pollWorkflow({ taskQueue });
    await rig.signal(run);
    expect(await v1.pollWorkflow({ taskQueue })).toBeUndefined();
    expect(Number((await v2.decide([rig.finish()])).history.events[0].eventId)).toBe(1);
  },

  async 'runs move from unversioned workers to a deployment and back'(rig) {
    const v1 = await rig.deploy('v1', AUTO_UPGRADE);
    const run = await rig.start('run');
    await rig.worker().decide();
    await rig.signal(run);
    await rig.setCurrent('v1');
    await v1.decide();
    expect((await rig.versioning(run)).TemporalWorkflowVersioningBehavior).toBe('AutoUpgrade');
    await rig.setCurrent('');
    await rig.signal(run);
    await rig.worker().decide([rig.finish()]);
    expect((await rig.versioning(run)).BuildIds).toEqual(['unversioned']);
  },

  async 'a ramp takes its share of new runs'(rig) {
    const [v1, v2] = await twoVersions(rig, PINNED);
    await rig.setRamp('v2', 50);
    expect(rig.note('queue', (await rig.describeQueue()).versioningInfo).rampingVersionPercentage).toBe(50);
    await Promise.all(Array.from({ length: 60 }, (_, at) => rig.start(at)));
    const taken = [0, 0];
    const drain = async (worker, at) => {
      while (taken[0] + taken[1] < 60) if (await worker.pollWorkflow()) taken[at]++;
    };
    await Promise.all([v1, v2].map(drain));
    expect(Math.min(...taken)).toBeGreaterThan(10);
    await hasStatus(rig, 'v2', RAMPING);
    await rig.setCurrent('v2');
    const { routingConfig } = (await rig.call('describeWorkerDeployment', { deploymentName: rig.name }))
      .workerDeploymentInfo;
    expect(rig.note('routing', routingConfig).rampingDeploymentVersion).toBeUndefined();
  },

  async 'an override pins a run, moves its waiting tasks, and can be lifted'(rig) {
    const [v1, v2] = await twoVersions(rig, AUTO_UPGRADE);
    const run = await rig.start('run', { versioningOverride: rig.pin('v2') });
    await v2.decide([rig.activity('a')]);
    rig.note('reply', (await rig.override(run, rig.pin('v1'))).workflowExecutionOptions.versioningOverride);
    expect((await rig.versioning(run)).BuildIds).toEqual([`pinned:${rig.name}:v1`]);
    await v1.work();
    await rig.override(run, undefined);
    await v1.decide([rig.finish()]);
    expect((await rig.versioning(run)).versioningInfo.versioningOverride).toBeUndefined();
    const start = { workflowId: 'never', workflowType: { name: 'W' }, taskQueue: { name: rig.name } };
    for (const [versioningOverride, code] of [
      [rig.pin('unknown'), FAILED_PRECONDITION],
      [{ pinned: { behavior: 1 } }, INVALID_ARGUMENT],
    ]) {
      expect(await rig.refusal('startWorkflowExecution', { ...start, versioningOverride })).toBe(code);
    }
  },

  async 'a one-time override moves a pinned run'(rig) {
    const [v1, v2] = await twoVersions(rig, PINNED);
    const run = await rig.start('run');
    await v1.decide();
    await rig.override(run, { oneTime: { targetDeploymentVersion: rig.version('v2') } });
    await rig.signal(run);
    await v2.decide();
    const { versioningInfo } = await rig.versioning(run);
    expect([versioningInfo.deploymentVersion.buildId, versioningInfo.versioningOverride]).toEqual(['v2', undefined]);
  },

  async 'a pinned run passes its version on, until it continues as new with an upgrade'(rig) {
    const [v1, v2] = await twoVersions(rig, PINNED);
    const run = await rig.start('run');
    await v1.decide();
    await rig.setCurrent('v2');
    await rig.signal(run);
    await v1.decide([rig.continueAsNew()]);
    expect(isToldOfNewer(await v1.decide([rig.child('child', { parentClosePolicy: 2 })]))).toBe(false);
    const tasks = [await v1.takeWorkflow(), await v1.takeWorkflow()];
    const [parent, child] = tasks[0].workflowExecution.workflowId === run.workflowId ? tasks : tasks.toReversed();
    await v1.complete(child);
    expect((await rig.versioning(child.workflowExecution)).versioningInfo.deploymentVersion.buildId).toBe('v1');
    await rig.versioning(run);
    await v1.complete(parent, [rig.continueAsNew({ initialVersioningBehavior: 1 })]);
    await v2.decide();
    expect((await rig.versioning(run)).versioningInfo.deploymentVersion.buildId).toBe('v2');
  },

  async 'a run can continue as new on the ramping version, whatever its share'(rig) {
    const [v1, v2] = await twoVersions(rig, PINNED);
    const run = await rig.start('run');
    const task = await v1.takeWorkflow();
    await rig.setRamp('v2', 0);
    await v1.complete(task, [rig.continueAsNew({ initialVersioningBehavior: 2 })]);
    await v2.decide();
    expect((await rig.versioning(run)).versioningInfo.deploymentVersion.buildId).toBe('v2');
  },

  async 'the retry of a pinned run starts on the current version'(rig) {
    const [v1, v2] = await twoVersions(rig, PINNED);
    const run = await rig.start('run', { retryPolicy: { initialInterval: { nanos: 1e6 } } });
    const task = await v1.takeWorkflow();
    await rig.setCurrent('v2');
    await v1.complete(task, [
      { commandType: 5, failWorkflowExecutionCommandAttributes: { failure: { message: 'no' } } },
    ]);
    await v2.decide();
    expect((await rig.versioning(run)).versioningInfo.deploymentVersion.buildId).toBe('v2');
  },

  async 'a child follows its own override, or else upgrades with its parent'(rig) {
    const [v1, v2] = await twoVersions(rig, AUTO_UPGRADE);
    await rig.start('run');
    await v1.decide([rig.child('pinned', { versioningOverride: rig.pin('v2') })]);
    await rig.versioning((await v2.decide()).workflowExecution);
    await v1.decide([rig.child('free')]);
    await Promise.all([v1.decide(), v1.decide()]);
    const { events } = await rig.versioning({ workflowId: `${rig.name}-free` });
    expect(events[0][1].inheritedAutoUpgradeInfo.sourceDeploymentVersion).toEqual(rig.version('v1'));
  },

  async 'a reset run keeps the version that its history had reached'(rig) {
    const [v1] = await twoVersions(rig, PINNED);
    const run = await rig.start('run');
    await v1.decide();
    await rig.signal(run);
    await v1.decide();
    await rig.setCurrent('v2');
    const reset = { workflowExecution: run, workflowTaskFinishEventId: 8, reason: 'again', requestId: randomUUID() };
    await rig.call('resetWorkflowExecution', reset);
    await v1.decide([rig.finish()]);
    expect((await rig.versioning(run)).versioningInfo.deploymentVersion.buildId).toBe('v1');
  },

  async "a pinned run's activity on another queue follows that queue"(rig) {
    const v1 = await rig.deploy('v1', PINNED);
    await rig.setCurrent('v1');
    const queue = `${rig.name}-other`;
    await rig.start('run');
    await v1.decide([rig.activity('a', { taskQueue: { name: queue } })]);
    expect((await rig.worker({ queue }).work()).activityId).toBe('a');
  },

  async 'a version that lacks a busy queue is refused'(rig) {
    await rig.deploy('v1', PINNED);
    await rig.deploy('v2', PINNED, `${rig.name}-other`);
    await rig.setCurrent('v1');
    await rig.start('run');
    await eventually(async () =>
      Number((await rig.describeQueue({ taskQueueType: 1, reportStats: true })).stats.approximateBacklogCount),
    );
    const request = { deploymentName: rig.name, buildId: 'v2' };
    expect(await rig.refusal('setWorkerDeploymentCurrentVersion', request)).toBe(FAILED_PRECONDITION);
    await rig.setCurrent('v2', { ignoreMissingTaskQueues: true });
  },

  async 'deployments and versions are created, described and deleted'(rig) {
    const deploymentName = rig.name;
    const deploymentVersion = rig.version('v1');
    expect(await rig.refusal('describeWorkerDeployment', { deploymentName })).toBe(NOT_FOUND);
    expect(await rig.refusal('createWorkerDeployment', { deploymentName: 'a.b' })).toBe(INVALID_ARGUMENT);
    for (const [method, request] of [
      ['createWorkerDeployment', { deploymentName }],
      ['createWorkerDeploymentVersion', { deploymentVersion }],
    ]) {
      for (const [requestId, code] of [
        ['one', 0],
        ['one', 0],
        ['two', ALREADY_EXISTS],
      ]) {
        expect(await rig.refusal(method, { ...request, requestId })).toBe(code);
      }
    }
    const entry = { data: Buffer.from('1') };
    await rig.call('updateWorkerDeploymentVersionMetadata', {
      deploymentVersion,
      upsertEntries: { a: entry, b: entry },
    });
    await rig.call('updateWorkerDeploymentVersionMetadata', { deploymentVersion, removeEntries: ['a'] });
    const { status, metadata } = await rig.describeVersion('v1');
    expect([status, Object.keys(metadata.entries)]).toEqual([CREATED, ['b']]);
    await eventually(async () => {
      const { workerDeployments } = await rig.call('listWorkerDeployments');
      return workerDeployments.find(({ name }) => name === deploymentName).latestVersionSummary;
    });
    expect(await rig.refusal('deleteWorkerDeployment', { deploymentName })).toBe(FAILED_PRECONDITION);
    await rig.call('deleteWorkerDeploymentVersion', { deploymentVersion });
    await rig.call('deleteWorkerDeployment', { deploymentName });
    await eventually(() =>
      rig.call('describeWorkerDeployment', { deploymentName }).then(
        () => false,
        ({ code }) => code === NOT_FOUND,
      ),
    );
  },

  async 'changes of routing respect the conflict token and the manager'(rig) {
    const deploymentName = rig.name;
    const [setCurrent, setRamp] = ['setWorkerDeploymentCurrentVersion', 'setWorkerDeploymentRampingVersion'];
    await rig.deploy('v1', PINNED);
    await hasStatus(rig, 'v1', INACTIVE);
    const { conflictToken } = await rig.call('describeWorkerDeployment', { deploymentName });
    await rig.setCurrent('v1', { conflictToken });
    await rig.setCurrent('v1', { conflictToken });
    await hasStatus(rig, 'v1', CURRENT);
    await rig.call('setWorkerDeploymentManager', { deploymentName, self: true });
    for (const [method, request, code] of [
      [setCurrent, { conflictToken }, FAILED_PRECONDITION],
      [setCurrent, { identity: 'someone else' }, FAILED_PRECONDITION],
      [setCurrent, { buildId: 'unknown' }, NOT_FOUND],
      [setRamp, { buildId: 'v1', percentage: 10 }, FAILED_PRECONDITION],
      [setRamp, { percentage: 101 }, INVALID_ARGUMENT],
      ['deleteWorkerDeploymentVersion', { deploymentVersion: rig.version('v1') }, FAILED_PRECONDITION],
    ]) {
      expect(await rig.refusal(method, { deploymentName, ...request })).toBe(code);
    }
    await rig.setRamp('', 10);
    await rig.setCurrent('v9', { allowNoPollers: true });
    const { workerDeploymentInfo } = await rig.call('describeWorkerDeployment', { deploymentName });
    expect(rig.note('routing', workerDeploymentInfo.routingConfig).rampingVersion).toBe('__unversioned__');
  },
};
