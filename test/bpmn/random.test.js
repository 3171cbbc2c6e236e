// Each run is stepped together with the token game: after every move, both must wait for the same things.
// WAYBILL_BPMN_SEEDS=FIRST:COUNT tries other diagrams.
import { Worker } from '@temporalio/worker';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { pathTaken } from '../../src/api/console/diagram-path.ts';
import { checkDiagram } from '../../src/bpmn/index.ts';
import { createTestEnvironment } from '../../src/sdk/testing/index.ts';
import { startWorker } from '../../src/sdk/worker/index.ts';
import { Project } from './support/project.js';
import { randomProcess, seededRandom, toXml, VARIABLES } from './support/random-diagram.js';
import { splitsInLoop, TokenGame, tryEverything } from './support/token-game.js';

const [FIRST_SEED, SEED_COUNT] = (process.env.WAYBILL_BPMN_SEEDS ?? '0:50').split(':').map(Number);
const ONCE_FAILED = [1136];
const ONCE_MISJUDGED = [1228];
const MAX_MOVES = 40;

const seeds = (count) => Array.from({ length: count }, (_, index) => FIRST_SEED + index);
const capitalized = (id) => id[0].toUpperCase() + id.slice(1);
const has = (findings, wanted) => findings.some(({ kind }) => kind === wanted);

function activityOf({ kind, node }) {
  if (kind === 'task') return node.id;
  const isExclusive = node.type === 'xor';
  return `${isExclusive ? 'decide' : 'choose'}${capitalized(node.id)}`;
}

describe('generated code against the token game', () => {
  const project = new Project();
  const diagrams = [...new Set([...seeds(SEED_COUNT), ...ONCE_FAILED])].map((seed) => ({
    seed,
    name: `Random${seed}`,
    scope: randomProcess(seed),
  }));
  const flowCounts = { shown: 0, taken: 0 };
  let environment, worker, workflowBundle;

  beforeAll(async () => {
    for (const { name, scope } of diagrams) await project.compile(name, toXml(name, scope), { allowDeadlock: true });
    workflowBundle = await project.bundle(diagrams.map(({ name }) => name));
    environment = await createTestEnvironment();
    const connection = environment.nativeConnection;
    worker = await startWorker({
      connection,
      taskQueue: 'random',
      workflowBundle,
      api: false,
      enableNonLocalActivities: false,
    });
  });

  afterAll(async () => {
    await worker?.close();
    await environment?.teardown();
    project.remove();
  });

  test('it type-checks', async () => {
    expect(await project.typeErrors()).toBe('');
  });

  test.each(diagrams)('seed $seed', async ({ seed, name, scope }) => {
    const { client } = environment;
    const random = seededRandom(seed);
    const variables = () => Object.fromEntries(VARIABLES.map((variable) => [variable, random.chance(0.4)]));
    const input = variables();
    const game = new TokenGame(scope, input);
    const handle = await client.workflow.start(name, { taskQueue: 'random', workflowId: name, args: [input] });
    const trace = [];

    while (game.status === 'running' && trace.length < MAX_MOVES) {
      // A query is answered only after the workflow has dealt with all that came before it.
      await handle.query('bpmnProgress');
      const pending = (await handle.describe()).raw.pendingActivities;
      const moves = game.moves();
      const expected = moves.filter(({ kind }) => kind !== 'message').map(activityOf);
      const byName = (first, second) => first.localeCompare(second);
      expect(pending.map(({ activityType }) => activityType.name).sort(byName), `after ${trace.join(' ')}`).toEqual(
        expected.sort(byName),
      );
      // Two tokens in one place cannot be told apart from outside.
      if (new Set(moves.map(({ node }) => node)).size < moves.length) break;

      const move = random.pick(moves);
      const labels = random.shuffled(move.flows.map(({ label }) => label));
      const chosen = labels.slice(0, move.node.type === 'or' ? 1 + random.below(labels.length) : 1);
      const result = move.kind === 'task' ? variables() : chosen;
      if (move.kind === 'message') await handle.signal(move.node.id);
      else {
        const { activityId } = pending.find(({ activityType }) => activityType.name === activityOf(move));
        await client.activity.complete({ workflowId: name, activityId }, move.node.type === 'xor' ? chosen[0] : result);
      }
      game.make(move, result);
      trace.push(move.node.id);
    }

    if (game.status === 'running' || game.ends.size > 0) {
      const path = pathTaken(await handle.query('bpmnDiagram'), await handle.query('bpmnProgress'));
      const flows = path.filter((id) => id.startsWith('flow'));
      expect(flows.filter((id) => !game.taken.has(id))).toEqual([]);
      flowCounts.shown += flows.length;
      flowCounts.taken += game.taken.size;
    }
    if (game.status === 'running') await handle.terminate();
    else {
      await handle.query('bpmnProgress');
      expect((await handle.describe()).status.name, `after ${trace.join(' ')}`).not.toBe('RUNNING');
      const outcome = await handle.result().catch(({ cause }) => cause.message);
      if (game.status === 'deadlocked') expect(outcome).toMatch(/^Deadlock/);
      else expect([new Set(outcome.endEvents), outcome.data]).toEqual([game.ends, game.data]);
    }
  });

  test('the console shows nearly every flow that was taken', () => {
    expect(flowCounts.shown / flowCounts.taken).toBeGreaterThan(0.9);
  });

  test('every history replays', async () => {
    const histories = environment.client.workflow.list().intoHistories();
    const errors = [];
    for await (const { error } of Worker.runReplayHistories({ workflowBundle }, histories)) errors.push(error);
    expect(errors).toEqual(diagrams.map(() => undefined));
  });
});

describe('the checker against trying everything', () => {
  test('it finds the same deadlocks and duplicated tokens', () => {
    const seen = { sound: 0, deadlock: 0, duplicate: 0 };
    for (const seed of [...seeds(SEED_COUNT * 6), ...ONCE_MISJUDGED]) {
      const scope = randomProcess(seed, { budget: 4, plain: true });
      const truth = tryEverything(scope);
      if (!truth || (truth.duplicate && splitsInLoop(scope))) continue;
      const findings = checkDiagram(toXml('Random', scope));
      const [deadlock, duplicate] = [has(findings, 'deadlock'), has(findings, 'duplicate-token')];
      // Once a token is doubled the two searches part ways, so either report will do.
      if (truth.duplicate) expect(duplicate || deadlock, `seed ${seed}`).toBe(true);
      else expect({ deadlock, duplicate }, `seed ${seed}`).toEqual(truth);
      seen[truth.duplicate ? 'duplicate' : truth.deadlock ? 'deadlock' : 'sound'] += 1;
    }
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(5);
  });

  test('a diagram of nested blocks needs no token counting', () => {
    for (const seed of seeds(SEED_COUNT * 4)) {
      const findings = checkDiagram(toXml('Random', randomProcess(seed, { budget: 25, cuts: 0, sound: true })));
      expect(findings, `seed ${seed}`).toEqual([]);
    }
  });
});
