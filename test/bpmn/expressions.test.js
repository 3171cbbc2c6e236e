import fc from 'fast-check';
import { evaluate } from 'feelin';
import { afterAll, expect, test } from 'vitest';
import { Translator } from '../../src/bpmn/emit/expressions.ts';
import { parseExpression } from '../../src/bpmn/expressions/parse.ts';
import { ExpressionError } from '../../src/bpmn/expressions/syntax.ts';
import { readTiming } from '../../src/sdk/workflow/bpmn/time.ts';
import * as values from '../../src/sdk/workflow/bpmn/values.ts';
import { Project } from './support/project.js';
import { boundary, diagram, escape, event, flow, node, nodes, path, tag } from './support/xml.js';

const project = new Project();
afterAll(() => project.remove());

function holds(text, data) {
  const { text: code, opposite } = new Translator().test(parseExpression(text), (name) => `values.${name}`);
  // oxlint-disable-next-line typescript/no-implied-eval
  const [result, otherwise] = new Function('values', 'data', `return [${code}, ${opposite}];`)(values, data);
  expect(Boolean(otherwise), opposite).toBe(!result);
  return Boolean(result);
}

const oneOf = (...texts) => fc.constantFrom(...texts);
const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));
const { condition } = fc.letrec((tie) => ({
  number: fc.oneof(
    { maxDepth: 2 },
    oneOf('0', '2', '-3', '2.5', 'weight', 'order.total', 'Gross Weight', 'count(sizes)', 'sizes[1]', 'sizes[-1]'),
    joined('(', tie('number'), oneOf(' + ', ' - ', ' * '), tie('number'), ')'),
    joined('(', tie('number'), ' - 1 * ', tie('number'), ' - 2)'),
  ),
  condition: fc.oneof(
    { maxDepth: 3 },
    oneOf('rush', 'order.held', 'zone = "A"', 'zone != "B"', 'zone = null', 'order.total != null'),
    joined(tie('number'), oneOf(' < ', ' <= ', ' > ', ' >= '), tie('number')),
    joined('not(', tie('condition'), ')'),
    joined('(', tie('condition'), oneOf(' and ', ' or '), tie('condition'), ')'),
    joined('(', tie('condition'), ' or ', tie('condition'), ' and ', tie('condition'), ')'),
    joined('(if ', tie('condition'), ' then ', tie('condition'), ' else ', tie('condition'), ')'),
  ),
}));

test('conditions hold exactly where an interpreter of FEEL says true, missing values included', () => {
  const maybe = (arbitrary) => fc.option(arbitrary, { freq: 4 });
  const number = maybe(fc.integer({ min: -3, max: 3 }));
  const data = fc.record({
    weight: number,
    'Gross Weight': number,
    order: maybe(fc.record({ total: number, held: maybe(fc.boolean()) })),
    sizes: fc.array(fc.nat(3), { maxLength: 3 }),
    rush: maybe(fc.boolean()),
    zone: maybe(oneOf('A', 'B')),
  });
  fc.assert(
    fc.property(condition, data, (text, given) => holds(text, given) === (evaluate(text, given).value === true)),
    { seed: 1, numRuns: 600 },
  );
});

const EXAMPLES = [
  ['weight between 1 and 3', { weight: 3 }, { weight: 4 }],
  ['weight in [1..3)', { weight: '1.0' }, { weight: 3 }],
  ['weight in (< 0, 5)', { weight: 5 }, {}],
  ['zone in ("A", "B") and rush', { zone: 'B', rush: true }, { zone: 'C', rush: true }],
  ['zone in zones', { zone: 'A', zones: ['A'] }, { zone: 'A' }],
  ['picked = ordered', { picked: '3', ordered: 3 }, { picked: '3' }],
  ['picked < ordered', { picked: '9', ordered: '10' }, { picked: '9' }],
  ['picked + short >= ordered', { picked: '1', short: '2', ordered: '3' }, { picked: '1', short: '1', ordered: '3' }],
  ['expiresOn < "2027-01-01"', { expiresOn: '2026-12-31' }, { expiresOn: null }],
  [
    'every line in lines satisfies some lot in line.lots satisfies lot = "L"',
    { lines: [{ lots: ['L'] }] },
    { lines: [{}] },
  ],
  ['sum(sizes) / count(sizes) > max(1, 2)', { sizes: [2, 4] }, { sizes: [] }],
  ['weight / pieces > 1', { weight: 4, pieces: 2 }, { weight: 4, pieces: 0 }],
  ['not(starts with(upper case(code), "X"))', { code: 'ax' }, {}],
  ['string length(code) = 2 and is defined(`ship-to`)', { code: 'ab', 'ship-to': 0 }, { code: 'ab' }],
  ['${!approved}', {}, { approved: true }],
  [
    "${weight gt 2 and not empty notes ? zone eq 'A' : false}",
    { weight: 3, notes: ['n'], zone: 'A' },
    { weight: 3, notes: [], zone: 'A' },
  ],
  ["#{zones[0] == 'A' || weight % 2 == 1}", { zones: ['A'] }, { zones: ['B', 'A'] }],
  ["not(bpmn:getDataObject('approved')) and true()", {}, { approved: true }],
  [String.raw`note = "it's \"here\"\n"`, { note: 'it\'s "here"\n' }, {}],
];

test.each(EXAMPLES)('%s', (text, yes, no) => {
  expect([holds(text, yes), holds(text, no)]).toEqual([true, false]);
});

test('any text is translated or refused with a reason', () => {
  const pieces =
    '( ) [ ] , . .. = < - * ! ? : " a b 1 "x" in between and or not if then else some satisfies count null ${ } __proto__'.split(
      ' ',
    );
  fc.assert(
    fc.property(fc.array(oneOf(...pieces), { maxLength: 9 }), (words) => {
      try {
        holds(words.join(' '), { a: [1], b: 'x' });
      } catch (error) {
        expect(error).toBeInstanceOf(ExpressionError);
      }
    }),
    { seed: 1, numRuns: 5000 },
  );
  expect(() => parseExpression(`${'('.repeat(900)}a`)).toThrow(/too deeply/);
});

test.each([
  ['P1M', '2027-02-28T10:00:00.000Z'],
  ['P1DT1.5H', '2027-02-01T11:30:00.000Z'],
  ['2027-03-01T08:00', '2027-03-01T08:00:00.000Z'],
  ['R2/2027-03-01T08:00:00+01:00[Europe/Berlin]/P1D', '2027-03-01T07:00:00.000Z'],
  ['R/PT0S', undefined],
  ['P', undefined],
])('on 31 January, the timer %s is first due at %s', (text, due) => {
  const timing = readTiming(text, Date.parse('2027-01-31T10:00Z'));
  expect(timing && new Date(timing.firstMs).toISOString()).toBe(due);
});

test('no label or condition gives code that does not type-check, and none becomes code', async () => {
  const labels = [
    '*/ pwned(); /*',
    "'); pwned(); ('",
    '${pwned()}`',
    '"\\',
    "\\'); pwned(); //",
    'a\u2028pwned()',
    '@ts-nocheck',
    '__proto__',
    'constructor',
    'then',
    'await',
    'data',
    'Data',
    'task',
    'reach',
    'done',
    'Promise',
    '123',
    '???',
    '',
    'Проверить товар',
    '検品する',
    'x'.repeat(3000),
  ];
  const conditions = [...EXAMPLES.map(([text]) => text), ...fc.sample(condition, { seed: 1, numRuns: 30 })];
  for (const [index, name] of labels.entries()) {
    const named = (kind, id, ...content) =>
      node(kind, id, { name }, tag('documentation', {}, escape(name)), ...content);
    const { files } = await project.compile(
      `label${index}`,
      diagram(
        'P',
        tag('laneSet', {}, tag('lane', { name }, tag('flowNodeRef', {}, 'ask'))),
        named('userTask', 'ask'),
        named('exclusiveGateway', 'answered'),
        named('task', 'work'),
        named('inclusiveGateway', 'decided'),
        named('callActivity', 'call'),
        named('subProcess', 'inner', named('task', 'inside')),
        boundary('caught', 'work', event('error', { errorRef: name })).replace(
          'name="caught"',
          `name="${escape(name)}"`,
        ),
        named('receiveTask', 'wait'),
        path('start ask answered', 'work decided', 'caught end', 'call end', 'inner end', 'wait end'),
        ['work', 'wait'].map((to) => flow('answered', to, { label: name })),
        ['call', 'inner'].map((to) => flow('decided', to, { label: name })),
      ).replace('name="P"', `name="${escape(name)}"`),
    );
    for (const { path: file, text } of files.filter((one) => one.path.endsWith('.ts'))) {
      const code = text.replace(/\/\*[^]*?\*\/|\/\/.*|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/g, '');
      expect(code, `${name} in ${file}`).not.toMatch(/pwned\(\)|[`\\]/);
    }
  }
  await project.compile(
    'conditions',
    diagram(
      'P',
      nodes('task', conditions.map((_, at) => `t${at}`).join(' ')),
      path('start t0'),
      conditions.flatMap((when, at) => [
        node('exclusiveGateway', `g${at}`),
        flow(`t${at}`, `g${at}`),
        flow(`g${at}`, 'end', { id: `out${at}` }),
        flow(`g${at}`, at + 1 < conditions.length ? `t${at + 1}` : 'end', { when }),
      ]),
    ),
  );
  expect(await project.typeErrors()).toBe('');
});
