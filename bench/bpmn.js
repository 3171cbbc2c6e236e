// How compile time grows from 100 to 1,000 elements (tasks, events and gateways), for diagrams of several shapes.
// Both sizes are compiled in turn in one warm process, and CPU time is measured, so a busy machine matters little.
import { compileDiagram } from '../dist/bpmn/index.js';
import { randomProcess, toXml } from '../test/bpmn/support/random-diagram.js';
import { diagram, flow, node, nodes, path } from '../test/bpmn/support/xml.js';
import { collector, printRatios } from './figures.js';

const ROUNDS = 15;

const range = (count) => Array.from({ length: count }, (_, index) => index);
const sizeOf = ({ nodes: all }) => all.reduce((total, { scope }) => total + 1 + (scope ? sizeOf(scope) : 0), 0);

/** One after another, each of `size` elements from its `in` to its `out`. */
function chain(elements, size, part) {
  const parts = range(Math.round((elements - 2) / size));
  const links = parts.map((at) => flow(at === 0 ? 'start' : `out${at - 1}`, `in${at}`));
  return diagram(
    'Chain',
    parts.flatMap((at) => part((text) => text.replace(/\w+/g, `$&${at}`)).flat()),
    links,
    flow(`out${parts.at(-1)}`, 'end'),
  );
}

const SHAPES = {
  'random blocks, loops and events'(elements) {
    const candidates = range(150).map((seed) =>
      randomProcess(seed, { budget: elements / (1.5 + seed / 40), cuts: 0, sound: true }),
    );
    const distance = (scope) => Math.abs(sizeOf(scope) - elements);
    return toXml('Random', candidates.sort((first, second) => distance(first) - distance(second))[0]);
  },
  'a row of tasks': (elements) => chain(elements, 2, (own) => [nodes('task', own('in out')), path(own('in out'))]),
  'a row of early exits': (elements) =>
    chain(elements, 3, (own) => [
      node('task', own('in')),
      node('exclusiveGateway', own('out')),
      node('endEvent', own('exit')),
      path(own('in out exit')),
    ]),
  'one wide parallel block': (elements) =>
    diagram(
      'Wide',
      nodes('parallelGateway', 'split join'),
      path('start split', 'join end'),
      range(elements - 4).flatMap((at) => [node('task', `t${at}`), ...path(`split t${at} join`)]),
    ),
  'parallel blocks inside each other'(elements) {
    const levels = range(Math.round(elements / 3) - 1);
    const inner = (at) =>
      at + 1 < levels.length ? [`split${at} split${at + 1}`, `join${at + 1} join${at}`] : [`split${at} join${at}`];
    return diagram(
      'Deep',
      path('start split0', 'join0 end'),
      levels.flatMap((at) => [
        ...nodes('parallelGateway', `split${at} join${at}`),
        node('task', `t${at}`),
        ...path(`split${at} t${at} join${at}`, ...inner(at)),
      ]),
    );
  },
  'a row of regions that count tokens': (elements) =>
    chain(elements, 9, (own) => [
      nodes('parallelGateway', own('in split join last')),
      nodes('task', own('a b c d out')),
      path(own('in a split c last out'), own('in b join d last'), own('split join')),
    ]),
};

function checked(xml, elements) {
  const count = xml.match(/<(task|subProcess|\w+(Task|Event|Gateway)) /g).length;
  if (Math.abs(count / elements - 1) > 0.03) throw new Error(`The diagram has ${count} elements, not ${elements}.`);
  return Buffer.from(xml);
}

/** Milliseconds for one compilation. The small one is repeated so that both sizes do the same amount of work. */
function cpuMs(bytes, repeats) {
  const before = process.cpuUsage();
  for (let count = 0; count < repeats; count += 1) if (!compileDiagram(bytes).ok) throw new Error('It was refused.');
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 / repeats;
}

const { samples, note } = collector();
for (const [shape, make] of Object.entries(SHAPES)) {
  const [large, small] = [1000, 100].map((elements) => checked(make(elements), elements));
  cpuMs(large, 3);
  for (let round = 0; round < ROUNDS; round += 1) {
    note('1,000 elements, ms', shape, cpuMs(large, 1));
    note('100 elements, ms', shape, cpuMs(small, 10));
  }
}
printRatios(samples);
