import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { rampPointOf } from '../../src/engine/matching/ramp-point.js';
import { toAny } from '../../src/engine/protocol/codec.js';
import { update } from '../../src/engine/protocol/proto.js';
import { eventually } from '../support/processes.js';
import { AUTO_UPGRADE, PINNED, Rig } from './queues/rig.js';

const BUILDS = ['', 'v1', 'v2'];
let engine;
let rigs = 0;

beforeAll(async () => {
  engine = await startEngine({ port: false, dynamicConfig: { 'matching.longPollExpirationInterval': '0s' } });
});
afterAll(() => engine.close());

/** A rig in process, whose polls do not wait, with one worker for each of `BUILDS`. */
async function openRig(behavior) {
  const workflowService = new Proxy({}, { get: (_, method) => (request) => engine.call(method, request) });
  const rig = new Rig({ workflowService, withDeadline: (_, call) => call() }, `queue-${rigs++}`);
  return { rig, workers: [rig.worker(), await rig.deploy('v1', behavior), await rig.deploy('v2', behavior)] };
}

async function describeRun(rig, execution) {
  const { workflowExecutionInfo, pendingActivities } = await rig.call('describeWorkflowExecution', { execution });
  return { info: workflowExecutionInfo.versioningInfo, pendingActivities };
}

test('whatever operators do, an activity runs on the version of its run, and none is left behind', async () => {
  const actions = ['current', 'ramp', 'override', 'signal', 'take', 'take', 'complete', 'complete', 'work'];
  const step = fc.tuple(fc.constantFrom(...actions), fc.nat(2));
  const check = async (behavior, steps) => {
    const { rig, workers } = await openRig(behavior);
    const run = await rig.start('run');
    let [held, scheduled, finished] = [undefined, 0, 0];
    const pinOf = (info) =>
      info?.versioningOverride?.pinned?.version ?? (info?.behavior === PINNED ? info.deploymentVersion : undefined);
    const perform = {
      current: (at) => rig.setCurrent(BUILDS[at], { ignoreMissingTaskQueues: true }),
      ramp: (at) => rig.setRamp(BUILDS[at], 100).catch((error) => expect(error.message).toContain('already current')),
      override: (at) => rig.override(run, at ? rig.pin(BUILDS[at]) : undefined),
      signal: () => rig.signal(run),
      async take(at) {
        const { info } = await describeRun(rig, run);
        const task = await workers[at].pollWorkflow();
        if (task && pinOf(info) && !info.versionTransition) expect(BUILDS[at]).toBe(pinOf(info).buildId);
        if (task) held = { task, worker: workers[at] };
      },
      async complete(count) {
        if (!held) return;
        await held.worker.complete(
          held.task,
          Array.from({ length: count }, () => rig.activity(`${scheduled++}`)),
        );
        held = undefined;
      },
      async work(at) {
        const task = await workers[at].pollActivity();
        if (!task) return;
        const { info } = await describeRun(rig, run);
        expect(info?.versionTransition ?? undefined).toBeUndefined();
        expect(BUILDS[at]).toBe((pinOf(info) ?? info?.deploymentVersion)?.buildId ?? '');
        await rig.call('respondActivityTaskCompleted', { taskToken: task.taskToken });
        finished++;
      },
    };
    for (const [action, at] of steps) await perform[action](at);
    for (let round = 0; round < 3 + scheduled && finished < scheduled; round++) {
      for (const at of BUILDS.keys())
        for (const action of ['complete', 'work', 'take']) await perform[action](action === 'complete' ? 0 : at);
    }
    expect(finished).toBe(scheduled);
  };
  const property = fc.asyncProperty(
    fc.constantFrom(PINNED, AUTO_UPGRADE),
    fc.array(step, { minLength: 30, maxLength: 50 }),
    check,
  );
  await fc.assert(property, { seed: 11, numRuns: 25 });
});

test('a rejected update on a new version does not leave activities waiting', async () => {
  const { rig, workers } = await openRig(AUTO_UPGRADE);
  const [, v1, v2] = workers;
  await rig.setCurrent('v1');
  const workflowExecution = await rig.start('run');
  await v1.decide([rig.activity('a')]);
  await rig.setCurrent('v2');
  const request = { meta: { updateId: 'u' }, input: { name: 'change' } };
  const updated = rig.call('updateWorkflowExecution', {
    workflowExecution,
    request,
    waitPolicy: { lifecycleStage: 3 },
  });
  const task = await v2.takeWorkflow();
  expect(await v2.pollActivity()).toBeUndefined();
  const body = toAny(update.Rejection, { rejectedRequest: request, failure: { message: 'no' } });
  await v2.complete(task, [], { messages: [{ id: 'r', protocolInstanceId: 'u', body }] });
  expect((await updated).outcome.failure.message).toBe('no');
  expect((await v2.pollActivity()).activityId).toBe('a');
});

test('only a worker of the right version gets tasks without polling', async () => {
  const { rig, workers } = await openRig(AUTO_UPGRADE);
  const [, v1, v2] = workers;
  await rig.setCurrent('v1');
  const startEagerly = async (workflowId, { claim }) => {
    const start = {
      workflowId,
      workflowType: { name: 'W' },
      taskQueue: { name: rig.name },
      requestEagerExecution: true,
    };
    const reply = await rig.call('startWorkflowExecution', {
      ...start,
      eagerWorkerDeploymentOptions: claim.deploymentOptions,
    });
    return reply.eagerWorkflowTask;
  };
  const eagerly = async (task, activityId) => {
    await rig.signal(task.workflowExecution);
    return await v1.complete(task, [rig.activity(activityId, { requestEagerExecution: true })], {
      returnNewWorkflowTask: true,
    });
  };
  const first = await eagerly(await startEagerly('eager', v1), 'a');
  expect(first.activityTasks).toHaveLength(1);
  await rig.setCurrent('v2');
  const second = await eagerly(first.workflowTask, 'b');
  expect([second.activityTasks, second.workflowTask ?? undefined]).toEqual([[], undefined]);
  await v2.decide();
  expect((await eventually(() => v2.pollActivity())).activityId).toBe('b');
  expect(await startEagerly('late', v1)).toBeFalsy();
});

test('a full deployment drops its oldest unused version, and refuses when all are in use', async () => {
  const { rig } = await openRig(PINNED);
  const create = (buildId) => rig.call('createWorkerDeploymentVersion', { deploymentVersion: rig.version(buildId) });
  for (let at = 3; at <= 101; at++) await create(`v${at}`);
  await expect(rig.describeVersion('v3')).rejects.toThrow('not found');
  for (let at = 4; at <= 101; at++) await rig.setCurrent(`v${at}`);
  await expect(create('v102')).rejects.toThrow('all 100 versions are in use');
});

test('ramp points are spread evenly, and never change', () => {
  const points = Array.from({ length: 20_000 }, (_, at) => rampPointOf(`order-${at}`));
  for (const percentage of [1, 10, 50, 90]) {
    expect(Math.abs(points.filter((point) => point < percentage).length / 200 - percentage)).toBeLessThan(1);
  }
  expect(points.slice(0, 3)).toMatchInlineSnapshot(`
    [
      51.76,
      67.32,
      56.64,
    ]
  `);
});
