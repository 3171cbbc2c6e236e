import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from '@temporalio/worker';
import { afterAll, expect, test } from 'vitest';
import { compileDiagram, findDrift } from '../../src/bpmn/index.ts';
import { WAYBILL } from '../support/processes.js';
import { Project } from './support/project.js';
import { startRunner, TASK_QUEUE } from './support/runner.js';
import { diagram, node, nodes, path, timer } from './support/xml.js';

const EXAMPLE = fileURLToPath(new URL('../../examples/returns-handling', import.meta.url));
const SHIPPING = diagram(
  'Shipping',
  nodes('serviceTask', 'pack ship'),
  node('intermediateCatchEvent', 'rest', timer('PT1H')),
  path('start pack rest ship end'),
);
const WITH_WEIGHING = SHIPPING.replace('targetRef="rest"', 'targetRef="weigh"').replace(
  '</process>',
  `${node('task', 'weigh')}${path('weigh rest').join('')}</process>`,
);

const project = new Project();
afterAll(() => project.remove());

function waybill(...args) {
  return new Promise((resolve) => {
    execFile(process.execPath, [WAYBILL, 'bpmn', ...args], { cwd: project.path }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    );
  });
}
const exits = (code, pattern) => ({ code, output: expect.stringMatching(pattern) });
const read = (file) => readFileSync(join(project.path, file), 'utf8');

test("the example's code is that of its diagram, byte for byte", async () => {
  const compilation = compileDiagram(readFileSync(join(EXAMPLE, 'returns.bpmn')));
  expect(compilation.findings).toEqual([]);
  expect(await findDrift(compilation, EXAMPLE)).toEqual({ stale: [], unwritten: [], changes: [] });
});

test('compile keeps hand-written files, and --check finds drift on either side', async () => {
  const compile = (...flags) => waybill('compile', 'shipping.bpmn', '--out', 'out', ...flags);
  project.write('shipping.bpmn', SHIPPING);
  expect(await compile()).toEqual(exits(0, /Wrote out.generated.workflows.ts/));
  const written = `${read('out/activities.ts')}// Mine.\n`;
  project.write('out/activities.ts', written);
  project.write('out/generated/types.ts', read('out/generated/types.ts').replaceAll('\n', '\r\n'));
  expect(await compile('--check')).toEqual(exits(0, /up to date/));

  project.write('out/generated/steps.ts', read('out/generated/steps.ts').replace('PT1H', 'PT2H'));
  expect(await compile('--check')).toEqual(exits(1, /Out of date: out.generated.steps.ts/));
  expect(read('out/generated/steps.ts')).toContain('PT2H');

  project.write('shipping.bpmn', WITH_WEIGHING);
  expect(await compile()).toEqual(
    exits(0, /by hand, in out.activities.ts: weigh[^]*NOT safe[^]*"weigh" \(weigh\) is new[^]*--build-id/),
  );
  expect(read('out/activities.ts')).toBe(written);
  expect(await project.typeErrors()).toMatch(/'weigh' is missing/);
});

test('a failure says why in one line, and writes nothing', async () => {
  project.write(
    'lost.bpmn',
    diagram('P', node('task', 'lost', { name: 'Send invoice' }), path('start end', 'lost end')),
  );
  expect(await waybill('check', 'lost.bpmn')).toEqual({
    code: 1,
    output:
      'lost.bpmn:4: error [unreachable] task "Send invoice" (lost): No path leads to it from a start event.\n' +
      'waybill: lost.bpmn has 1 error and 0 warnings.\n',
  });
  expect((await waybill('compile', 'lost.bpmn', '--out', 'none')).code).toBe(1);
  expect(await waybill('check', 'gone.bpmn')).toEqual({
    code: 1,
    output: 'waybill: Cannot read gone.bpmn: there is no such file or folder.\n',
  });

  project.write('none/generated/types.ts', 'export type Mine = 1;\n');
  project.write('fine.bpmn', SHIPPING);
  expect(await waybill('compile', 'fine.bpmn', '--out', 'none')).toEqual(
    exits(1, /types.ts was not written by this command/),
  );
  expect(existsSync(join(project.path, 'none/generated/workflows.ts'))).toBe(false);
});

test('the verdict on runs in flight is what replaying one shows', async () => {
  const versions = {
    same: SHIPPING,
    longerTimer: SHIPPING.replace('PT1H', 'PT5H')
      .replace('name="end"', 'name="Shipped"')
      .replace('name="rest"', 'name="Cool off"'),
    renamedTask: SHIPPING.replace('name="pack"', 'name="Pack it"'),
    newTask: WITH_WEIGHING,
  };
  for (const [name, xml] of Object.entries(versions)) {
    await project.compile(name, xml);
    project.write(`${name}/workflows.ts`, `export { Shipping as ${name} } from './generated/workflows.js';`);
  }
  const workflowBundle = await project.bundle(Object.keys(versions));
  const runner = await startRunner(workflowBundle, ['pack', 'ship'], () => {});
  const verdicts = {};
  try {
    const handle = await runner.client.workflow.start('same', { taskQueue: TASK_QUEUE, workflowId: 'old' });
    await handle.result();
    for (const name of Object.keys(versions).slice(1)) {
      const history = await handle.fetchHistory();
      history.events[0].workflowExecutionStartedEventAttributes.workflowType.name = name;
      const replays = await Worker.runReplayHistory({ workflowBundle }, history).then(
        () => true,
        () => false,
      );
      const { changes } = await findDrift(compileDiagram(versions[name]), join(project.path, 'same'));
      verdicts[name] = [changes[0].safe, replays];
    }
  } finally {
    await runner.close();
  }
  expect(verdicts).toEqual({ longerTimer: [true, true], renamedTask: [false, false], newTask: [false, false] });
});
