import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { crashBeforeReply } from '../support/lost-reply.js';
import { eventually, pollUntil } from '../support/processes.js';
import { answer, claim, currentStep, listedWork, mutate, ownWork, TASK_QUEUE, unique } from './support/calls.js';
import { startSite } from './support/site.js';

const knownCodes = new Set(['A']);
let site, admin;

beforeAll(async () => {
  site = await startSite({ activities: { isKnownCode: async (code) => knownCodes.has(code) } });
  admin = site.admin;
});

afterAll(() => site?.close());

/** A role that no other test uses, and people who have it. */
async function team(size = 1) {
  const role = unique('role');
  const people = await Promise.all(Array.from({ length: size }, () => admin.addUser([role], unique('person'))));
  return { role, people, person: people[0] };
}

/** Starts a workflow and waits until its work is listed. */
async function offer(name, argument, { count = 1, ...options } = {}) {
  const workflowId = unique(name);
  await site.client.workflow.start(name, { workflowId, taskQueue: TASK_QUEUE, args: [argument], ...options });
  await eventually(async () => (await listedWork(admin, workflowId)).length === count);
  return workflowId;
}

const untilUnlisted = (workflowId) => eventually(async () => (await listedWork(admin, workflowId)).length === 0);
const release = (caller, workflowId) =>
  caller.call('mutation ($workflowId: ID!) { releaseWork(workflowId: $workflowId) { key } }', { workflowId });
const reassign = (caller, input) => mutate(caller, 'reassignWork', input, 'role assignee { id }');
const sorted = (texts) => texts.toSorted((first, second) => first.localeCompare(second));
const refusal = (code) => expect.objectContaining({ code });

describe('answers', () => {
  test("cannot be given in another's name through the console", async () => {
    const { role, person } = await team();
    const workflowId = await offer('ScanAndCount', { role });
    const { step } = await claim(person);
    const args = [{ stepId: step.stepId, data: { code: 'A' }, user: { id: person.id, name: 'person' } }];
    for (const kind of ['signal', 'update']) {
      const response = await fetch(`${site.url}/console/api/run/${kind}`, {
        method: 'POST',
        headers: { authorization: `Bearer ${admin.token}`, 'content-type': 'application/json' },
        body: JSON.stringify({ workflowId, name: 'userDataInput', args }),
      });
      expect([response.status, await response.text()]).toEqual([400, expect.stringContaining('GraphQL mutation')]);
    }
    expect(await currentStep(person, workflowId)).toEqual(step);
  });

  test('each returns the next step; a repeat returns its first result, and another is stale', async () => {
    const { role, person } = await team();
    const workflowId = await offer('ScanAndCount', { role });
    const { step: scan, ...work } = await claim(person);
    expect(work).toMatchObject({ workflowId, title: 'Count', priority: 3, dueAt: null, assignee: { id: person.id } });
    expect(scan).toMatchObject({
      nextActivityName: 'Scan',
      properties: { code: 'A' },
      inputSchema: { required: ['code'] },
    });

    const wrong = await answer(
      person,
      workflowId,
      scan,
      { code: 'B' },
      { 'accept-language': 'fr, de-AT;q=0.8, en;q=0.5' },
    );
    expect(wrong).toEqual({ accepted: false, errors: ['Falscher Code.'], next: scan, finished: false });
    expect((await answer(person, workflowId, scan, 'A')).errors).toEqual(['The answer must be an object.']);
    const right = await answer(person, workflowId, scan, { code: 'A' });
    expect(right).toMatchObject({ accepted: true, next: { nextActivityName: 'Count' }, finished: false });
    expect(await currentStep(person, workflowId)).toEqual(right.next);
    expect(await answer(person, workflowId, scan, { code: 'A' })).toEqual(right);
    for (const code of ['B', 'C'])
      await expect(answer(person, workflowId, scan, { code })).rejects.toEqual(refusal('STALE_STEP'));

    const last = { accepted: true, errors: [], next: null, finished: true };
    expect(await answer(person, workflowId, right.next, { quantity: '04.50' })).toEqual(last);
    expect(await site.resultOf(workflowId)).toMatchObject({
      code: 'A',
      quantity: '4.5',
      by: expect.stringMatching(/^person/),
    });
    await untilUnlisted(workflowId);
    expect(await answer(person, workflowId, right.next, { quantity: '04.50' })).toEqual(last);
    expect(await answer(person, workflowId, scan, { code: 'A' })).toEqual(right);
    await expect(answer(person, workflowId, right.next, { quantity: '1' })).rejects.toEqual(refusal('STALE_STEP'));
    await expect(answer(person, 'unknown', scan, {})).rejects.toEqual(refusal('NOT_FOUND'));
    expect(await currentStep(admin, workflowId)).toBeNull();
  });

  test('one that was refused is judged again', async () => {
    const { role, person } = await team();
    const workflowId = await offer('ScanAndCount', { role });
    const { step } = await claim(person);
    expect((await answer(person, workflowId, step, { code: 'new' })).accepted).toBe(false);
    knownCodes.add('new');
    const result = await answer(person, workflowId, step, { code: 'new' });
    expect(result.accepted).toBe(true);
    expect(await answer(person, workflowId, step, { code: 'new' })).toEqual(result);
  });

  test('of several at once, one is taken', async () => {
    const { role, person } = await team();
    const workflowId = await offer('ScanAndCount', { role });
    const { step } = await claim(person);
    const codes = ['r1', 'r2', 'r3', 'r1', 'r2', 'r3'];
    for (const code of codes) knownCodes.add(code);
    const results = await Promise.allSettled(codes.map((code) => answer(person, workflowId, step, { code })));
    const taken = codes.filter((_, index) => results[index].value?.accepted);
    expect(taken).toEqual([taken[0], taken[0]]);
    expect(results.flatMap(({ reason }) => reason?.code ?? [])).toEqual(Array(4).fill('STALE_STEP'));
  });

  test('only the assignee can give one', async () => {
    const { role, people } = await team(2);
    const [holder, colleague] = people;
    const stranger = await admin.addUser(['other']);
    const workflowId = await offer('Approval', { role });
    const step = await currentStep(holder, workflowId);
    await expect(answer(holder, workflowId, step, { approved: true })).rejects.toEqual(refusal('FORBIDDEN'));
    await claim(holder, workflowId);
    for (const caller of [colleague, stranger, admin]) {
      await expect(answer(caller, workflowId, step, { approved: true })).rejects.toEqual(refusal('FORBIDDEN'));
    }
    await expect(currentStep(stranger, workflowId)).rejects.toEqual(refusal('FORBIDDEN'));
    const neighbour = await admin.addTenant(unique('tenant'));
    await expect(answer(neighbour, workflowId, step, { approved: true })).rejects.toEqual(refusal('NOT_FOUND'));
    expect(await answer(holder, workflowId, step, { approved: false })).toMatchObject({
      accepted: true,
      finished: true,
    });
    expect(await site.resultOf(workflowId)).toEqual({ approved: false });
  });

  test('two people work in one workflow at once, each on their own step', async () => {
    const { role, people } = await team(2);
    const workflowId = await offer('TwoPeople', { role }, { count: 2 });
    const [first, second] = [await claim(people[0], workflowId), await claim(people[1], workflowId)];
    expect([first, second].map(({ step }) => step.properties.side)).toEqual(['first', 'second']);
    expect(await currentStep(people[1], workflowId)).toEqual(second.step);
    await expect(answer(people[0], workflowId, second.step, { approved: true })).rejects.toEqual(refusal('FORBIDDEN'));
    expect((await answer(people[1], workflowId, second.step, { approved: false })).finished).toBe(true);
    expect((await answer(people[0], workflowId, first.step, { approved: true })).finished).toBe(true);
    expect(await site.resultOf(workflowId)).toEqual([{ approved: true }, { approved: false }]);
  });

  test('a claim and a repeat outlive continue-as-new', async () => {
    const { role, person } = await team();
    const workflowId = await offer('Rounds', { role });
    const { step } = await claim(person);
    const first = await answer(person, workflowId, step, { approved: true });
    expect(first.accepted).toBe(true);
    const [work] = await eventually(async () => {
      const own = await ownWork(person);
      return own[0]?.step?.properties.round === 2 && own;
    });
    expect(await answer(person, workflowId, step, { approved: true })).toEqual({
      ...first,
      next: work.step,
      finished: false,
    });
    expect((await answer(person, workflowId, work.step, { approved: true })).finished).toBe(true);
  });

  test('long work goes on in a new run, with the same person and no step lost', async () => {
    const { role, person } = await team();
    const total = 20;
    const workflowId = await offer('Album', { role, total });
    let { step } = await claim(person);
    for (let done = 0; done < total; done++) {
      expect(step.properties).toEqual({ done });
      const { accepted, finished, next } = await answer(person, workflowId, step, { photo: 'x'.repeat(290_000) });
      expect([accepted, finished]).toEqual([true, done === total - 1]);
      if (!finished) step = next ?? (await pollUntil(() => currentStep(person, workflowId)));
    }
    expect(await site.resultOf(workflowId), 'it continued as new').toBe(true);
  });

  test('a workflow with only the signal takes each answer once', async () => {
    const workflowId = unique('SignalOnly');
    await site.client.workflow.start('SignalOnly', { workflowId, taskQueue: TASK_QUEUE });
    const step = await eventually(() => currentStep(admin, workflowId));
    await expect(answer((await team()).person, workflowId, step, { word: 'no' })).rejects.toEqual(refusal('FORBIDDEN'));
    expect(await answer(admin, workflowId, step, { word: 1 })).toMatchObject({
      accepted: false,
      errors: ['word must be string.'],
      next: step,
    });

    const results = await Promise.all([1, 2, 3].map(() => answer(admin, workflowId, step, { word: 'one' })));
    expect(results).toEqual(
      Array(3).fill({ accepted: true, errors: [], finished: false, next: await currentStep(admin, workflowId) }),
    );
    await expect(answer(admin, workflowId, step, { word: 'late' })).rejects.toEqual(refusal('STALE_STEP'));
    for (const _ of [1, 2])
      expect((await answer(admin, workflowId, results[0].next, { word: 'two' })).finished).toBe(true);
    expect(await site.resultOf(workflowId)).toEqual(['one', 'two']);
  });
});

describe('claims', () => {
  test('fifty at once of ten pieces of work give ten winners', async () => {
    const { role, people } = await team(50);
    const offered = await Promise.all(Array.from({ length: 10 }, () => offer('Approval', { role })));
    const won = (await Promise.all(people.map((person) => claim(person)))).filter(Boolean);
    expect(sorted(won.map(({ workflowId }) => workflowId))).toEqual(sorted(offered));

    for (const workflowId of offered) await release(admin, workflowId);
    const results = await Promise.allSettled(people.map((person, index) => claim(person, offered[index % 10])));
    expect(sorted(results.flatMap(({ value }) => value?.workflowId ?? []))).toEqual(sorted(offered));
    expect(results.flatMap(({ reason }) => reason?.code ?? [])).toEqual(Array(40).fill('CONFLICT'));
  });

  test('go by priority, then due time, then age, over all of the roles', async () => {
    const roles = [unique('role'), unique('role')];
    const person = await admin.addUser(roles);
    const offers = [
      { priority: 1 },
      { priority: 3, dueAt: '2030-01-01T09:00:00+02:00' },
      { priority: 3, dueAt: '2030-01-01T08:00:00Z' },
      { priority: 3 },
      { priority: 3 },
      { priority: 5, dueAt: '2001-01-01T00:00:00Z' },
    ];
    const ids = [];
    for (const index of [5, 3, 2, 4, 1, 0])
      ids[index] = await offer('Approval', { ...offers[index], role: roles[index % 2] });
    const text =
      'query ($roles: [String!]) { availableWork { workflowId } openWork(where: { role: { in: $roles } }) { nodes { workflowId } } }';
    const { availableWork, openWork } = await admin.call(text, { roles });
    expect(availableWork).toEqual([]);
    expect(openWork.nodes.map(({ workflowId }) => workflowId)).toEqual(ids);
    for (const workflowId of [...ids, undefined]) expect((await claim(person))?.workflowId).toBe(workflowId);
    expect((await ownWork(person)).map(({ workflowId }) => workflowId)).toEqual(ids);
  });

  test('are released and reassigned', async () => {
    const { role, people } = await team(2);
    const [first, second] = people;
    const other = await team();
    const workflowId = await offer('Approval', { role });
    await expect(claim(other.person, workflowId)).rejects.toEqual(refusal('FORBIDDEN'));
    const { step } = await claim(first, workflowId);
    expect((await claim(first, workflowId)).step).toEqual(step);
    await expect(release(second, workflowId)).rejects.toEqual(refusal('FORBIDDEN'));
    await expect(reassign(second, { workflowId, assignee: second.id })).rejects.toEqual(refusal('FORBIDDEN'));
    await release(first, workflowId);
    expect((await claim(second)).step).toEqual(step);

    await expect(reassign(admin, { workflowId, assignee: 'nobody at all' })).rejects.toEqual(refusal('NOT_FOUND'));
    expect(await reassign(admin, { workflowId, assignee: first.id })).toEqual({ role, assignee: { id: first.id } });
    await expect(answer(second, workflowId, step, { approved: true })).rejects.toEqual(refusal('FORBIDDEN'));
    expect(await reassign(admin, { workflowId, role: other.role })).toEqual({ role: other.role, assignee: null });
    expect(await ownWork(first)).toEqual([]);
    expect((await claim(other.person)).workflowId).toBe(workflowId);
  });

  test('are not needed for work that names a person', async () => {
    const name = unique('Grace');
    const person = await admin.addUser([], name);
    const workflowId = await offer('Approval', { assignee: name });
    const [{ step }] = await ownWork(person);
    await expect(release(person, workflowId)).rejects.toEqual(refusal('CONFLICT'));
    expect((await answer(person, workflowId, step, { approved: true })).finished).toBe(true);

    const run = site.client.workflow.execute('Approval', {
      workflowId: unique(),
      taskQueue: TASK_QUEUE,
      args: [{ assignee: 'Nobody' }],
    });
    await expect(run).rejects.toMatchObject({ cause: { message: 'There is no user "Nobody".' } });
  });

  test('return to the role when their holder loses it, or is deleted', async () => {
    const [kept, lost] = [unique('role'), unique('role')];
    const person = await admin.addUser([kept, lost], unique('person'));
    const ids = [await offer('Approval', { role: kept }), await offer('Approval', { role: lost })];
    for (const workflowId of ids) await claim(person, workflowId);
    const holders = () => Promise.all(ids.map(async (id) => (await listedWork(admin, id))[0].assignee));

    await mutate(admin, 'updateUser', { id: person.id, roles: [kept] }, '__typename');
    expect(await holders()).toEqual([{ id: person.id }, null]);
    await admin.call('mutation ($id: ID!) { deleteUser(id: $id) { __typename } }', { id: person.id });
    expect(await holders()).toEqual([null, null]);

    const late = await offer('Approval', { role: kept, assignee: person.id });
    expect(await listedWork(admin, late)).toMatchObject([{ role: kept, assignee: null }]);
  });

  test('return to the pool when idle', async () => {
    const { role, people } = await team(2);
    const workflowId = await offer('Approval', { role, idleAfter: 200 });
    const { step } = await claim(people[0]);
    expect((await pollUntil(() => claim(people[1]))).workflowId).toBe(workflowId);
    await expect(answer(people[0], workflowId, step, { approved: true })).rejects.toEqual(refusal('FORBIDDEN'));
  });
});

describe('a step that nobody answers', () => {
  test('escalates', async () => {
    const [first, second] = [await team(), await team()];
    const escalate = { after: 100, to: { role: second.role, priority: 1 } };
    const workflowId = await offer('Approval', { role: first.role, options: { escalate } });
    const work = await pollUntil(() => claim(second.person));
    expect(work).toMatchObject({ workflowId, priority: 1 });
    expect((await answer(second.person, workflowId, work.step, { approved: true })).accepted).toBe(true);
  });

  test('times out', async () => {
    const workflowId = unique();
    const args = [{ role: 'nobody', options: { timeout: 100 } }];
    expect(await site.client.workflow.execute('Approval', { workflowId, taskQueue: TASK_QUEUE, args })).toBe(
      'timed out',
    );
    await untilUnlisted(workflowId);
  });
});

describe('work leaves the list', () => {
  test.concurrent.for([
    ['is terminated', (run) => run.terminate()],
    ['is cancelled', (run) => run.cancel()],
    ['fails', (run) => run.signal('end', 'fail')],
    ['returns', (run) => run.signal('end', 'return')],
  ])('when its run %s', async ([, end], { expect }) => {
    const { role, person } = await team();
    const workflowId = await offer('Careless', { role });
    const { step } = await claim(person);
    await end(site.client.workflow.getHandle(workflowId));
    await untilUnlisted(workflowId);
    expect(await ownWork(person)).toEqual([]);
    await expect(answer(person, workflowId, step, { approved: true })).rejects.toEqual(refusal('STALE_STEP'));
  });

  test('when its run times out, with no worker at all', async () => {
    const options = { workflowId: unique(), taskQueue: 'no worker', workflowRunTimeout: '1s' };
    const { workflowId, firstExecutionRunId: runId } = await site.client.workflow.start('Idle', options);
    await mutate(admin, 'reportWork', { workflowId, runId, workflowName: 'Idle', title: 'Idle', role: 'nobody' }, '');
    await untilUnlisted(workflowId);
    expect((await site.client.workflow.getHandle(workflowId).describe()).status.name).toBe('TIMED_OUT');
  });

  test('before anyone can claim it from a run that has ended', async () => {
    const { role, person } = await team();
    const dead = await offer('Careless', { role, priority: 1 });
    const alive = await offer('Careless', { role });
    await site.client.workflow.getHandle(dead).terminate();
    expect((await claim(person)).workflowId).toBe(alive);
  });

  test('and comes back when the run is reset', async () => {
    const { role, person } = await team();
    const workflowId = await offer('ScanAndCount', { role });
    const { step } = await claim(person);
    await answer(person, workflowId, step, { code: 'A' });
    const run = site.client.workflow.getHandle(workflowId);
    const reset = async () => {
      const { events } = await run.fetchHistory();
      await site.client.workflowService.resetWorkflowExecution({
        namespace: site.namespace,
        workflowExecution: { workflowId },
        workflowTaskFinishEventId: events.findLast((event) => event.workflowTaskCompletedEventAttributes).eventId,
        requestId: crypto.randomUUID(),
      });
    };
    const sync = () =>
      admin.call('mutation ($workflowId: ID!) { syncWork(workflowId: $workflowId) { assignee { id } } }', {
        workflowId,
      });
    await reset();
    expect(await pollUntil(async () => (await sync()).syncWork[0])).toEqual({ assignee: { id: person.id } });

    await run.terminate();
    await untilUnlisted(workflowId);
    await reset();
    await eventually(async () => (await person.call('{ availableWork { workflowId } }')).availableWork.length > 0);
    expect(await claim(person)).toMatchObject({ workflowId });
  });
});

test('a subscription pushes new work and changed steps to those whom they concern', async () => {
  const { role, person } = await team();
  const stop = new AbortController();
  const response = await fetch(`${site.url}/graphql`, {
    method: 'POST',
    headers: {
      authorization: `Bearer ${person.token}`,
      accept: 'text/event-stream',
      'content-type': 'application/json',
    },
    body: JSON.stringify({
      query: 'subscription { workChanged { workflowId kind assignment { step { nextActivityName } } } }',
    }),
    signal: stop.signal,
  });
  let received = '';
  const reading = response.body
    .pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (text) => void (received += text) }));
  const changes = () => [...received.matchAll(/^data: (.+)\n/gm)].map(([, json]) => JSON.parse(json).data.workChanged);
  const until = (kind, screen) =>
    eventually(() =>
      changes().some(
        (change) => change.kind === kind && (!screen || change.assignment?.step?.nextActivityName === screen),
      ),
    );

  await offer('Approval', { role: unique('role') });
  const workflowId = await offer('StandBy', { role });
  const run = site.client.workflow.getHandle(workflowId);
  await until('OFFERED', 'Approve');
  const { step } = await claim(person);
  expect(await answer(person, workflowId, step, { approved: true })).toMatchObject({ next: null, finished: false });
  await until('STEP');
  await run.signal('go');
  await until('ASSIGNED', 'Count');
  await run.signal('withdraw');
  await until('ASSIGNED', 'Scan');
  await answer(person, workflowId, await currentStep(person, workflowId), { code: 'B' });
  await until('REMOVED');
  expect(new Set(changes().map((change) => change.workflowId))).toEqual(new Set([workflowId]));
  stop.abort();
  await reading.catch(() => {});
});

test("the first tenant's readers can scrape the backlogs and the answers' times", async () => {
  const { role, person } = await team();
  const workflowId = await offer('ScanAndCount', { role, dueAt: '2001-01-01T00:00:00Z' });
  await answer(person, workflowId, (await claim(person)).step, { code: 'A' });
  const scrape = ({ token }) => fetch(`${site.url}/metrics`, { headers: { authorization: `Bearer ${token}` } });
  const text = await (await scrape(await admin.addUser(['reader']))).text();
  expect(text).toContain('waybill_work_overdue{namespace="default",workflow="ScanAndCount"} 1\n');
  expect(text).toContain('waybill_dead_letters{namespace="default"} 0\n');
  expect(text).toMatch(/^waybill_answer_seconds_count{result="accepted"} [1-9]/m);
  for (const caller of [person, await admin.addTenant(unique('tenant'))])
    expect((await scrape(caller)).status).toBe(403);
});

describe('a repeat whose first reply was never stored', () => {
  test('claims no second piece of work', async () => {
    const { role, person } = await team();
    for (let count = 0; count < 2; count++) await offer('ScanAndCount', { role });
    const claimAny = (key) => person.call('mutation { claimWork { workflowId step { stepId } } }', {}, key);
    const { first, repeat } = await crashBeforeReply(site, person, claimAny);
    expect(await Promise.all([repeat(), repeat()])).toEqual([first, first]);
    expect(await ownWork(person)).toHaveLength(1);
  });

  test('answers no second step', async () => {
    const { role, person } = await team();
    const workflowId = await offer('Rounds', { role });
    const { step } = await claim(person);
    const approve = (key) => answer(person, workflowId, step, { approved: true }, key);
    const { repeat } = await crashBeforeReply(site, person, approve);
    await eventually(async () => (await currentStep(person, workflowId))?.properties.round === 2);
    expect(await repeat()).toMatchObject({ accepted: true });
    expect((await currentStep(person, workflowId)).properties).toEqual({ round: 2 });
  });

  test('does not signal again when a step without an id has come round again', async () => {
    const workflowId = await offer('BackAndForth', undefined, { count: 0 });
    const say = async (word, key) => answer(admin, workflowId, steps[word], { word }, key);
    const steps = { back: await currentStep(admin, workflowId) };
    const { first, repeat } = await crashBeforeReply(site, admin, (key) => say('back', key));
    steps.forth = first.next;
    expect((await say('forth')).next).toEqual(steps.back);
    expect(await repeat()).toEqual(first);
    expect(await currentStep(admin, workflowId)).toEqual(steps.back);
  });
});
