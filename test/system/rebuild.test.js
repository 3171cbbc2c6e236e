import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually } from '../support/processes.js';
import { runWaybill } from '../support/waybill-process.js';
import { answer, claim, ownWork, TASK_QUEUE, unique } from './support/calls.js';
import { startSite } from './support/site.js';

let site, admin, packer, intact;

/** Changes the database behind Waybill's back. */
async function tamper(statement) {
  if (site.databaseUrl) {
    const client = new pg.Client(site.databaseUrl);
    await client.connect();
    return await client.query(statement).finally(() => client.end());
  }
  await site.kill('SIGTERM');
  new Sqlite(join(site.data, 'warehouse.db')).exec(statement).close();
  await site.start();
}

async function listed() {
  const { openWork } = await admin.call(
    '{ openWork { nodes { workflowId key title role priority dueAt assignee { name } } } }',
  );
  return openWork.nodes.toSorted((first, second) =>
    (first.workflowId + first.key).localeCompare(second.workflowId + second.key),
  );
}

const start = (name, workflowId, argument, taskQueue = TASK_QUEUE) =>
  site.client.workflow.start(name, { workflowId, taskQueue, args: [argument] });
const rebuild = (token = admin.token) => runWaybill(['rebuild-work'], { WAYBILL_URL: site.url, WAYBILL_TOKEN: token });

beforeAll(async () => {
  site = await startSite();
  admin = site.admin;
  packer = await admin.addUser(['packer'], 'Packer');
  await start('Approval', 'claimed', { role: 'packer', title: 'Pack', priority: 2, dueAt: '2031-01-01T08:00:00Z' });
  await start('Approval', 'named', { assignee: 'Packer' });
  await start('TwoPeople', 'two', { role: 'checker' });
  await start('SignalOnly', 'without-the-query');
  for (let count = 0; count < 20; count++)
    await start('Approval', unique('many'), { role: 'other', title: `No. ${count}` });
  await eventually(async () => (await listed()).length === 24);
  await claim(packer, 'claimed');
  intact = await listed();
});

afterAll(() => site?.close());

test('the command puts right what the rows say, and keeps the claims', async () => {
  await tamper(`update work set title = '"Wrong"', priority = 5`);
  expect(await listed()).not.toEqual(intact);
  expect(await rebuild()).toEqual({ code: 0, output: 'The work list has 24 pieces of open work.\n' });
  expect(await listed()).toEqual(intact);
  expect(intact).toContainEqual(expect.objectContaining({ workflowId: 'claimed', assignee: { name: 'Packer' } }));
  expect(await rebuild(packer.token)).toMatchObject({ code: 1, output: expect.stringContaining('writer') });
});

test('rows that were deleted come back by themselves, and the others keep their claims', async () => {
  await tamper("delete from work where workflow_id <> 'claimed'");
  await eventually(async () => (await listed()).length === 24);
  expect(await listed()).toEqual(intact);
  expect(site.output()).toContain('It is being rebuilt.');
});

test('when every row is deleted, all open work comes back with its role and title, and can be done', async () => {
  await tamper('delete from work');
  await eventually(async () => (await listed()).length === 24);
  expect(await listed()).toEqual(
    intact.map((work) => (work.workflowId === 'claimed' ? { ...work, assignee: null } : work)),
  );
  const { step } = await claim(packer, 'claimed');
  expect(await answer(packer, 'claimed', step, { approved: true })).toMatchObject({ accepted: true, finished: true });
  expect((await ownWork(packer)).map(({ workflowId }) => workflowId)).toEqual(['named']);
});

test('a workflow whose worker is away is named, and does not keep the others off the list', async () => {
  await start('Approval', 'unattended', { role: 'other' }, 'nobody');
  await tamper('update work set title = \'"Wrong"\'');
  const { code, output } = await rebuild();
  expect([code, output]).toEqual([
    1,
    expect.stringMatching(/23 pieces[^]*1 workflow could not be asked[^]*unattended: /),
  ]);
  expect((await listed()).filter(({ title }) => title === 'Wrong')).toEqual([]);
});
