// The BPMN interchange suite: WAYBILL_BPMN_MODELS names a folder with reference/ and exports/.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { checkDiagram } from '../../src/bpmn/index.ts';
import { Project } from '../bpmn/support/project.js';
import { seededRandom } from '../bpmn/support/random-diagram.js';
import { answer, openElements, startRunner, TASK_QUEUE } from '../bpmn/support/runner.js';
import { eventually } from '../support/processes.js';

const FOLDER = process.env.WAYBILL_BPMN_MODELS;
if (!FOLDER) throw new Error('Set WAYBILL_BPMN_MODELS to the folder of the interchange models.');

/** It is refused, because two of its joins can wait for ever. With --allow-deadlock it runs like the others. */
const DEADLOCKING = 'B.2.0.bpmn';
/** The flow from its merging gateway to the end event was not exported, and `check` says so. */
const LACKS_A_FLOW = 'ibm-process-designer_A.2.0-export.bpmn';
const models = ['reference', 'exports'].flatMap((part) =>
  readdirSync(join(FOLDER, part))
    .filter((file) => file.endsWith('.bpmn'))
    .map((file) => ({ part, file, bytes: readFileSync(join(FOLDER, part, file)) })),
);

/** What the models' conditions and timers read. */
const INPUT = {
  approved: true,
  clarified: 'no',
  riskLevels: ['green'],
  'Vacation Approval': 'Approved',
  documents: [],
};
const TIMERS = /timeOf\w+/g;

const project = new Project();
const random = seededRandom(1);
const compilations = new Map();
let runner;

/** Models share the names of workflows and decisions, so each gets a number. */
const workflowOf = (index, name) => `M${index}${name}`;

beforeAll(async () => {
  for (const [index, { file, bytes }] of models.entries()) {
    const compilation = await project.compile(`model${index}`, bytes, { allowDeadlock: file === DEADLOCKING });
    compilations.set(file, { ...compilation, index });
    const { text } = compilation.files.find(({ path }) => path === 'generated/steps.ts');
    const exports = compilation.workflows.map((name) => `${name} as ${workflowOf(index, name)}`);
    project.write(`model${index}/workflows.ts`, `export { ${exports.join(', ')} } from './generated/workflows.js';`);
    const renamed = text.replace(/(workflow: |callProcess\([^,]+,\s+)'/g, `$&M${index}`);
    project.write(`model${index}/generated/steps.ts`, renamed);
  }
  const workflowBundle = await project.bundle(models.map((_, index) => `model${index}`));
  const names = [...compilations.values()].flatMap(({ activities }) => activities);
  runner = await startRunner(workflowBundle, names, (name, _data, workflowId) => {
    const { files } = [...compilations.values()][/^M(\d+)/.exec(workflowId)[1]];
    const { text } = files.find(({ path }) => path === 'generated/types.ts');
    const [, returns] = new RegExp(`${name}: .* => Promise<(.*)>;`).exec(text);
    if (returns.startsWith("'")) return random.pick(returns.slice(1, -1).split("' | '"));
    return { boolean: false, 'unknown[]': [1, 2] }[returns];
  });
});

afterAll(async () => {
  await runner?.close();
  project.remove();
});

test('the suite is complete', () => {
  expect(['reference', 'exports'].map((wanted) => models.filter(({ part }) => part === wanted).length)).toEqual([
    21, 15,
  ]);
});

test('all the code type-checks', async () => {
  expect(await project.typeErrors()).toBe('');
});

test('B.2.0 is refused for its two joins that can wait for ever', () => {
  const errors = checkDiagram(models.find(({ file }) => file === DEADLOCKING).bytes).filter(
    ({ severity }) => severity === 'error',
  );
  expect(errors.map(({ kind, element }) => [kind, element.name])).toEqual([
    ['deadlock', 'Parallel Gateway 2'],
    ['deadlock', 'Parallel Gateway 7'],
  ]);
});

function simpleAnswer({ inputSchema }) {
  const value = ({ oneOf, type }) =>
    oneOf ? random.pick(oneOf).const : { boolean: true, number: 1, string: 'text' }[type];
  return Object.fromEntries(Object.entries(inputSchema.properties).map(([name, schema]) => [name, value(schema)]));
}

/** Answers the open screen, or else sends the messages that the run waits for. */
async function nudge(handle, steps) {
  const open = await openElements(handle);
  const { shapes, flows } = await handle.query('bpmnDiagram');
  const gateways = shapes
    .filter(({ id, type }) => open.includes(id) && type === 'eventBasedGateway')
    .map(({ id }) => id);
  const awaited = [...open, ...flows.filter(({ from }) => gateways.includes(from)).map(({ to }) => to)];
  const step = await handle.query('nextActivityProperties').catch(() => null);
  if (step) return await answer(handle, step, simpleAnswer(step));
  for (const [, id, name] of steps.matchAll(/\b(?:message|signal)\(\s*'([^']+)',\s*'([^']+)'/g)) {
    if (awaited.includes(id)) await handle.signal(name);
  }
}

test.each(models)('$file runs to an end event', async ({ file }) => {
  const { workflows, files, index } = compilations.get(file);
  const { text: steps } = files.find(({ path }) => path === 'generated/steps.ts');
  const input = { ...INPUT, ...Object.fromEntries((steps.match(TIMERS) ?? []).map((name) => [name, 'P1D'])) };
  const { client } = runner;
  // A pool that another pool starts is tried through that one.
  const firsts = workflows.filter((name) => !new RegExp(`workflow: '${name}',[^}]*starts: true`).test(steps));

  for (const [at, name] of firsts.entries()) {
    const type = workflowOf(index, name);
    await client.workflow.start(type, { taskQueue: TASK_QUEUE, workflowId: `${type}_${at}`, args: [input] });
  }
  const runs = await eventually(async () => {
    const all = [];
    for await (const run of client.workflow.list()) if (/^M(\d+)/.exec(run.type)[1] === String(index)) all.push(run);
    const running = all.filter(({ status }) => status.name === 'RUNNING');
    for (const { workflowId } of running) await nudge(client.workflow.getHandle(workflowId), steps);
    // A message for a pool that has ended is tried again for a while.
    await runner.environment.sleep('10 seconds');
    return running.length === 0 && all.length >= firsts.length && all;
  });

  for (const { workflowId, runId } of runs) {
    const outcome = await client.workflow
      .getHandle(workflowId, runId)
      .result()
      .catch(({ cause }) => cause.message);
    if (file === DEADLOCKING && typeof outcome === 'string')
      expect(outcome).toMatch(/^Deadlock: "Parallel Gateway [27]"/);
    else if (file === LACKS_A_FLOW) expect(outcome.endEvents).toBeInstanceOf(Array);
    else expect(outcome.endEvents?.length, `${workflowId}: ${JSON.stringify(outcome)}`).toBeGreaterThan(0);
  }
});
