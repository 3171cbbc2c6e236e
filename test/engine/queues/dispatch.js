import { expect } from 'vitest';
import { eventually } from '../../support/processes.js';
import { ACTIVITY, INVALID_ARGUMENT, NOT_FOUND, WORKFLOW } from './rig.js';

/** Starts a run whose first task schedules `activities`, and waits until they are all queued. */
async function queueUp(rig, activities, start) {
  await rig.start('run', start);
  await rig.worker().decide(activities);
  return await eventually(async () => {
    const description = await rig.describeQueue({ reportStats: true });
    return Number(description.stats.approximateBacklogCount) === activities.length && description;
  });
}

async function takeMany(rig, count) {
  const tasks = [];
  while (tasks.length < count) tasks.push(await rig.worker().takeActivity());
  return tasks;
}

const configure = (rig, change) =>
  rig.call('updateTaskQueueConfig', { taskQueue: rig.name, taskQueueType: ACTIVITY, ...change });
const limit = (requestsPerSecond) => ({ rateLimit: { requestsPerSecond }, reason: 'load' });

export const dispatchScenarios = {
  async 'activities go by priority, and inherit it field by field'(rig) {
    const activities = [5, 0, 1].map((priorityKey) => rig.activity(`p${priorityKey}`, { priority: { priorityKey } }));
    const priority = { priorityKey: 2, fairnessKey: 'acme', fairnessWeight: 4 };
    const { statsByPriorityKey } = await queueUp(rig, activities, { priority });
    for (const level of [1, 2, 5]) expect(Number(statsByPriorityKey[level].approximateBacklogCount)).toBe(1);
    const tasks = await takeMany(rig, 3);
    expect(tasks.map((task) => task.activityId)).toEqual(['p1', 'p0', 'p5']);
    expect(rig.note('priority', tasks[2].priority)).toEqual({ ...priority, priorityKey: 5 });
  },

  async 'a backlog is shared by weight'(rig) {
    const activities = Array.from({ length: 100 }, (_, at) =>
      rig.activity(`${at}`, {
        priority: { fairnessKey: at < 50 ? 'light' : 'heavy', fairnessWeight: at < 50 ? 1 : 4 },
      }),
    );
    await queueUp(rig, activities);
    const heavy = (await takeMany(rig, 50)).filter((task) => task.priority.fairnessKey === 'heavy');
    expect(Math.abs(heavy.length - 40)).toBeLessThanOrEqual(3);
  },

  async 'a rate limit of zero holds tasks back until it is lifted'(rig) {
    rig.note('set', await configure(rig, { updateQueueRateLimit: limit(0) }));
    await eventually(async () => (await rig.describeQueue()).effectiveRateLimit.rateLimitSource === 1);
    const { stats } = await queueUp(rig, [rig.activity('a')]);
    expect(stats.tasksDispatchRate).toBe(0);
    expect(await rig.worker().pollActivity()).toBeUndefined();
    rig.note('lifted', await configure(rig, { updateQueueRateLimit: {} }));
    await rig.worker().takeActivity({ taskQueueMetadata: { maxTasksPerSecond: { value: 7 } } });
    const { pollers, effectiveRateLimit } = await rig.describeQueue();
    expect(rig.note('pollers', pollers)).toMatchObject([{ identity: 'plain', ratePerSecond: 7 }]);
    expect(rig.note('limit', effectiveRateLimit).requestsPerSecond).toBe(7);
  },

  async "a queue's configuration is kept, and a bad one refused"(rig) {
    await configure(rig, { updateFairnessKeyRateLimitDefault: limit(2), setFairnessWeightOverrides: { a: 2, b: 3 } });
    await configure(rig, { unsetFairnessWeightOverrides: ['a'] });
    for (const change of [
      { updateQueueRateLimit: limit(-1) },
      { updateQueueRateLimit: limit(1), taskQueueType: WORKFLOW },
      { setFairnessWeightOverrides: { '': 1 } },
      { setFairnessWeightOverrides: { a: 0 } },
      { setFairnessWeightOverrides: { ['k'.repeat(65)]: 1 } },
      { setFairnessWeightOverrides: { a: 1 }, unsetFairnessWeightOverrides: ['a'] },
    ]) {
      const request = { taskQueue: rig.name, taskQueueType: ACTIVITY, ...change };
      expect(await rig.refusal('updateTaskQueueConfig', request)).toBe(INVALID_ARGUMENT);
    }
    const described = async () => (await rig.describeQueue({ reportConfig: true })).config;
    await eventually(async () => Object.keys((await described()).fairnessWeightOverrides).join() === 'b');
    expect(rig.note('config', await described()).fairnessKeysRateLimitDefault.rateLimit).toEqual({
      requestsPerSecond: 2,
    });
  },

  async 'workers are listed by their heartbeats until they shut down'(rig) {
    const beat = (key, fields) => ({
      workerInstanceKey: `${rig.name}-${key}`,
      taskQueue: rig.name,
      status: 1,
      hostInfo: { hostName: `host-${key}`, processId: '7' },
      startTime: { seconds: 1_800_000_000 + key },
      ...fields,
    });
    const own = `TaskQueue = '${rig.name}'`;
    const hosts = async (filter, page) => {
      const { workers, nextPageToken } = await rig.call('listWorkers', { query: `${own} AND ${filter}`, ...page });
      return { hosts: workers.map((worker) => worker.hostName), nextPageToken };
    };
    await rig.call('recordWorkerHeartbeat', { workerHeartbeat: [beat(1), beat(2, { sdkName: 'go' }), beat(3)] });
    const first = await hosts("WorkerStatus = 'Running'", { pageSize: 2 });
    const second = await hosts("WorkerStatus = 'Running'", { pageSize: 2, nextPageToken: first.nextPageToken });
    expect([first.hosts, second.hosts]).toEqual([['host-1', 'host-2'], ['host-3']]);
    expect((await hosts("SdkName IS NULL AND StartTime > '2027-01-15T08:00:01Z'")).hosts).toEqual(['host-3']);
    rig.note('listed', await rig.call('listWorkers', { query: `${own} AND HostName STARTS_WITH 'host-2'` }));
    expect(await rig.refusal('listWorkers', { query: 'TaskQueue = = 1' })).toBe(INVALID_ARGUMENT);
    const { workerInstanceKey } = beat(1);
    rig.note('described', await rig.call('describeWorker', { workerInstanceKey }));
    await rig.call('shutdownWorker', { stickyTaskQueue: 'sticky', workerHeartbeat: beat(1, { status: 3 }) });
    expect(await rig.refusal('describeWorker', { workerInstanceKey })).toBe(NOT_FOUND);
    expect(Number((await rig.call('countWorkers', { query: own })).count)).toBe(2);
  },
};
