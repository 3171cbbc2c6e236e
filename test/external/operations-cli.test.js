// Temporal's own command line, driving the engine's visibility, schedules, batches and standalone activities.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, beforeAll, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { eventually } from '../support/processes.js';

let engine;
beforeAll(async () => {
  engine = await startEngine({ port: 0 });
});
afterAll(() => engine.close());

/** `line` is split at spaces; `more` are arguments that hold some. */
async function temporal(line, ...more) {
  const args = [...line.split(' '), ...more, '--address', engine.address];
  return (await promisify(execFile)('temporal', args)).stdout;
}

const json = async (...args) => JSON.parse(await temporal(...args, '--output', 'json'));

test.concurrent('operator search-attribute, workflow list and workflow count', async ({ expect }) => {
  await temporal('operator search-attribute create --name Bin --type Keyword --name Tags --type KeywordList');
  expect(await temporal('operator search-attribute list')).toMatch(/Tags +KeywordList/);
  await temporal(
    'workflow start -w found --type Pick -t q --search-attribute Bin="A-1" --search-attribute Tags=["cold"]',
  );
  expect(await temporal('workflow list --query', "Bin STARTS_WITH 'A' AND Tags = 'cold'")).toMatch(/Running +found/);
  expect(await temporal('workflow count --query', "Bin = 'A-1' GROUP BY ExecutionStatus")).toMatch(
    /total: 1, values: Running/,
  );
  await temporal('operator search-attribute remove --yes --name Bin');
  await expect(temporal('workflow list --query', "Bin = 'A-1'")).rejects.toThrow('not a search attribute');
});

test.concurrent('schedule', async ({ expect }) => {
  const action = '-s nightly --workflow-id count --type Count -t q';
  const described = () => json('schedule describe -s nightly');
  await temporal(`schedule create ${action} --time-zone Europe/Berlin --paused --cron`, '30 2 * * * 2020');
  await temporal('schedule trigger -s nightly');
  const range = '--start-time 2020-01-01T00:00:00Z --end-time 2020-01-03T00:00:00Z';
  await temporal(`schedule backfill -s nightly --overlap-policy AllowAll ${range}`);
  expect((await described()).info.actionCount).toBe('3');
  expect(await temporal('schedule describe -s nightly')).toContain('Europe/Berlin');
  expect(await temporal('workflow list --query', "TemporalScheduledById = 'nightly'")).toContain(
    'count-2020-01-02T01:30:00Z',
  );
  await temporal(`schedule update ${action} --interval 1000d`);
  await temporal('schedule toggle -s nightly --pause --reason stocktake');
  expect((await described()).schedule).toMatchObject({
    spec: { interval: [{ interval: '86400000s' }] },
    state: { paused: true, notes: 'stocktake' },
  });
  expect(await temporal('schedule list --long')).toContain('nightly');
  await temporal('schedule delete -s nightly');
  expect(await temporal('schedule list')).not.toContain('nightly');
});

test.concurrent('batch', async ({ expect }) => {
  for (const id of ['b1', 'b2', 'b3']) await temporal(`workflow start -w ${id} --type Batched -t q`);
  const begin = async (line) => /job ID: (\S+)/.exec(await temporal(`${line} --yes --query WorkflowType='Batched'`))[1];
  const run = async (line) => {
    const jobId = await begin(`${line} --reason test`);
    return await eventually(async () => {
      const job = await json(`batch describe --job-id ${jobId}`);
      return job.closeTime && job;
    });
  };
  const slowJob = await begin('workflow signal --name go --rps 0.001');
  await temporal(`batch terminate --job-id ${slowJob} --reason slow`);
  expect(await temporal('batch list')).toMatch(new RegExp(`${slowJob} +Failed`));
  for (const line of ['workflow cancel', 'workflow terminate', 'workflow reset --type FirstWorkflowTask']) {
    expect((await run(line)).completeOperationCount).toBe('3');
  }
  expect((await run('workflow delete')).completeOperationCount).toBe('6');
  expect(await json("workflow list --query WorkflowType='Batched'")).toEqual([]);
});

test.concurrent('activity, without a workflow', async ({ expect }) => {
  const start = (id, verb = 'start') =>
    temporal(`activity ${verb} --activity-id ${id} --type print -t p --start-to-close-timeout 1m`);
  await Promise.all([start('a'), start('b'), start('c')]);
  await temporal('activity pause --activity-id a');
  expect(await temporal('activity describe --activity-id a')).toMatch(/Status +Paused/);
  expect(await temporal('activity update-options --activity-id a --heartbeat-timeout 20s')).toContain('20s');
  await temporal('activity unpause --activity-id a');
  await temporal('activity reset --activity-id a');
  await temporal('activity complete --activity-id a --result "printed"');
  expect(await temporal('activity result --activity-id a')).toContain('printed');
  await temporal('activity cancel --activity-id b');
  await temporal('activity terminate --activity-id c');
  expect(await temporal("activity list --query ActivityId='b'")).toMatch(/Canceled +b/);
  expect(await temporal('activity count')).toContain('Total: 3');

  const executed = start('d', 'execute').catch((error) => error.stdout);
  await engine.call('pollActivityTaskQueue', { namespace: 'default', taskQueue: { name: 'p' } });
  await temporal('activity cancel --activity-id d');
  await temporal('activity fail --activity-id d --reason jammed');
  expect(await executed).toContain('jammed');
});
