import { connect } from 'node:http2';
import { join } from 'node:path';
import { Connection } from '@temporalio/client';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { eventually, scratchFolder } from '../support/processes.js';
import { ACTIVITY, PINNED, Rig } from './queues/rig.js';
import { ENGINE_SETTINGS } from './queues/scenarios.js';

const [INVALID_ARGUMENT, RESOURCE_EXHAUSTED] = [3, 8];

async function open({ db, name = 'picks', dynamicConfig = ENGINE_SETTINGS } = {}) {
  const engine = await startEngine({ port: 0, db, dynamicConfig });
  const connection = Connection.lazy({ address: engine.address, interceptors: [] });
  const close = () => connection.close().then(() => engine.close());
  onTestFinished(close);
  return { engine, close, rig: new Rig(connection, name) };
}

function dataFile() {
  const folder = scratchFolder();
  onTestFinished(folder.remove);
  return join(folder.path, 'engine.db');
}

describe('after a restart', () => {
  test('a backlog under weights 9 and 1 still splits 900 to 100', async () => {
    const db = dataFile();
    const before = await open({ db });
    for (const [fairnessKey, fairnessWeight] of [
      ['low', 1],
      ['high', 9],
    ]) {
      await before.rig.start(fairnessKey, { priority: { fairnessKey, fairnessWeight } });
      await before.rig.worker().decide(Array.from({ length: 1900 }, (_, at) => before.rig.activity(`${at}`)));
    }
    const highOfNext1000 = async ({ engine }) => {
      const poll = () => engine.call('pollActivityTaskQueue', { namespace: 'default', taskQueue: { name: 'picks' } });
      const tasks = await Promise.all(Array.from({ length: 1000 }, poll));
      return tasks.filter(({ priority }) => priority.fairnessKey === 'high').length;
    };
    expect(await highOfNext1000(before)).toBeCloseTo(900, -1);
    await before.close();
    expect(await highOfNext1000(await open({ db }))).toBeCloseTo(900, -1);
  });

  test('deployments, rules, pinned tasks and limits are as they were', async () => {
    const db = dataFile();
    const before = await open({ db });
    const v1 = await before.rig.deploy('v1', PINNED);
    await before.rig.deploy('v2', PINNED);
    await before.rig.setCurrent('v1');
    await before.rig.start('run');
    await v1.decide([before.rig.activity('a')]);
    await before.rig.setCurrent('v2');
    await before.rig.changeRules({ insertAssignmentRule: { rule: { targetBuildId: 'b1' } } });
    const limit = { updateQueueRateLimit: { rateLimit: { requestsPerSecond: 3 } } };
    await before.rig.call('updateTaskQueueConfig', { taskQueue: 'picks', taskQueueType: ACTIVITY, ...limit });
    const observe = async ({ rig }) => [
      rig.note('deployment', await rig.call('describeWorkerDeployment', { deploymentName: 'picks' })),
      await rig.call('getWorkerVersioningRules', { taskQueue: 'picks' }),
      (await rig.describeQueue({ reportConfig: true })).config,
    ];
    const seen = await observe(before);
    await before.close();
    const after = await open({ db });
    expect(await observe(after)).toEqual(seen);
    expect(await (await after.rig.deploy('v2', PINNED)).pollActivity()).toBeUndefined();
    v1.rig = after.rig;
    expect((await v1.work()).activityId).toBe('a');
  });

  test('the metrics show a backlog that nobody has touched', async () => {
    const db = dataFile();
    const before = await open({ db, name: 'a "quoted"\nname' });
    await Promise.all([1, 2, 3].map((id) => before.rig.start(id)));
    await before.rig.worker().decide([before.rig.finish()]);
    const labels = String.raw`{namespace="default",task_queue="a \"quoted\"\nname",task_type="Workflow"}`;
    expect(before.engine.metrics().split('\n')).toEqual(
      expect.arrayContaining([
        'waybill_engine_calls_total{method="startWorkflowExecution",code="Ok"} 3',
        'waybill_engine_call_seconds_bucket{method="startWorkflowExecution",le="+Inf"} 3',
        'waybill_engine_runs_closed_total{namespace="default",status="Completed"} 1',
        `waybill_engine_schedule_to_start_seconds_count${labels} 1`,
        `waybill_engine_pollers${labels} 1`,
      ]),
    );
    await before.close();
    expect((await open({ db })).engine.metrics()).toContain(`waybill_engine_backlog_tasks${labels} 2\n`);
  });
});

describe('overload', () => {
  test('too many calls are refused, but not the results of work', async () => {
    const { engine, rig } = await open({ dynamicConfig: { 'waybill.maxCallsInProgress': 3 } });
    await rig.start('run');
    const task = await rig.worker().takeWorkflow();
    const stop = new AbortController();
    const idle = { namespace: 'default', taskQueue: { name: 'idle' } };
    const polls = [1, 2, 3].map(() => engine.call('pollActivityTaskQueue', idle, { signal: stop.signal }));
    await expect(rig.start('more')).rejects.toThrow('RESOURCE_EXHAUSTED: The engine is overloaded');
    await rig.worker().complete(task);
    stop.abort();
    await Promise.allSettled(polls);
    await rig.start('more');
  });

  test('requests that hold too much memory are refused until they are gone', async () => {
    const { engine, rig } = await open({ dynamicConfig: { 'waybill.maxCallBytesInProgress': 1_000_000 } });
    const session = connect(`http://${engine.address}`);
    onTestFinished(() => session.destroy());
    const path = '/temporal.api.workflowservice.v1.WorkflowService/StartWorkflowExecution';
    const unfinished = session.request({ ':method': 'POST', ':path': path, 'content-type': 'application/grpc' });
    unfinished.write(Buffer.alloc(700_000));
    let attempt = 0;
    const start = () => rig.start(attempt++, { input: { payloads: [{ data: Buffer.alloc(400_000) }] } });
    await eventually(() =>
      start().then(
        () => false,
        ({ code }) => code === RESOURCE_EXHAUSTED,
      ),
    );
    await rig.start('small');
    unfinished.destroy();
    expect(await eventually(start)).toHaveProperty('workflowId');
  });
});

describe('quick refusals', () => {
  test('a filter on a field that workers do not have', async () => {
    const { rig } = await open();
    await expect(rig.call('listWorkers', { query: "Colour = 'red'" })).rejects.toMatchObject({
      code: INVALID_ARGUMENT,
      details: expect.stringContaining('not a field of workers'),
    });
  });

  test('a query of a run whose version has drained and has no workers', async () => {
    const { rig } = await open();
    const v1 = await rig.deploy('v1', PINNED);
    await rig.setCurrent('v1');
    const execution = await rig.start('run');
    await v1.decide([rig.finish()]);
    await rig.setCurrent('');
    await v1.pollWorkflow({ workerInstanceKey: 'last' });
    await rig.call('shutdownWorker', { workerInstanceKey: 'last' });
    await expect(rig.call('queryWorkflow', { execution, query: { queryType: 'q' } })).rejects.toThrow('is drained');
  });
});
