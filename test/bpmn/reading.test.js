import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { checkDiagram, compileDiagram } from '../../src/bpmn/index.ts';
import { DIAGRAMS } from './support/element-diagrams.js';
import { boundary, definitions, diagram, event, flow, node, nodes, path, tag, timer } from './support/xml.js';

const CLEAN = diagram('Returns', node('userTask', 'check', { name: 'Ware prüfen' }), path('start check end'));
const declaring = (encoding) => CLEAN.replace('UTF-8', encoding);
const summary = (source, options) =>
  checkDiagram(source, options).map(({ severity, kind, element }) => `${severity} ${kind} ${element?.id ?? ''}`.trim());

describe('a file reads like a clean one', () => {
  test.each([
    ['with a byte-order mark', Buffer.from(`\uFEFF${CLEAN}`)],
    ['in UTF-16', iconv.encode(declaring('UTF-16'), 'utf-16le', { addBOM: true })],
    ['in big-endian UTF-16 without a mark', iconv.encode(declaring('UTF-16'), 'utf-16be')],
    ['in ISO-8859-1', iconv.encode(declaring('ISO-8859-1'), 'latin1')],
    ['in another declared code page', iconv.encode(declaring('IBM850'), 'cp850')],
    ['that declares UTF-16 in single bytes', Buffer.from(declaring('utf-16'))],
    ['with Windows line ends and a blank first line', `\r\n${CLEAN.replaceAll('\n', '\r\n')}`],
    ['with decomposed accents', CLEAN.normalize('NFD')],
    ['with a line break in a label', CLEAN.replace('Ware prüfen', ' Ware&#13;&#10;prüfen ')],
    ['with any prefix', CLEAN.replace(/<(\/?)(?=\w)/g, '<$1x:').replace('xmlns=', 'xmlns:x=')],
    ['with qualified references', CLEAN.replace('targetRef="end"', 'targetRef="tns:end"')],
    ['with a wrong incoming', CLEAN.replace('</userTask>', '<incoming>gone</incoming></userTask>')],
  ])('%s', (_, source) => {
    const { files, findings } = compileDiagram(source);
    expect(findings).toEqual([]);
    expect(files).toEqual(compileDiagram(CLEAN).files);
  });

  test('with a warning, where its bytes are not what it declares', () => {
    for (const source of [iconv.encode(CLEAN, 'latin1'), Buffer.from(declaring('windows-1252'))]) {
      expect(summary(source)).toEqual(['warning assumption']);
      expect(compileDiagram(source).files).toEqual(compileDiagram(CLEAN).files);
    }
  });
});

test.each([
  ['entities', CLEAN.replace('\n', '\n<!DOCTYPE d [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>'), /DOCTYPE/],
  ['an undeclared entity', CLEAN.replace('Ware', '&ware;'), /Line \d is not well-formed/],
  ['too many bytes', Buffer.alloc(10 * 1024 * 1024 + 1, ' '), /larger than/],
  ['too deep a nesting', definitions('<a>'.repeat(200)), /deeper than 100/],
  [
    'too many elements',
    diagram(
      'Big',
      Array.from({ length: 10_000 }, (_, at) => node('task', `t${at}`)),
    ),
    /more than 10000/,
  ],
  [
    'a stray byte',
    Buffer.concat([Buffer.from(`${CLEAN}<!-- `), Buffer.from([0xe4]), Buffer.from(' -->')]),
    /Line \d+ is not UTF-8/,
  ],
  ['half a file', CLEAN.slice(0, 400), /not well-formed/],
  ['nothing', Buffer.alloc(0), /empty/],
  ['other XML', '<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/"/>', /not BPMN 2.0/],
  ['no process', definitions(node('process', 'Empty')), /No process/],
  ['an unknown encoding', Buffer.from(declaring('klingon')), /klingon/],
])('a file with %s is refused', (_, source, cause) => {
  expect(compileDiagram(source)).toMatchObject({
    ok: false,
    files: [],
    findings: [{ message: expect.stringMatching(cause) }],
  });
});

describe('check names the element', () => {
  const diamond = (split, join) =>
    diagram(
      'P',
      node(split, 'split'),
      node(join, 'join'),
      nodes('task', 'a b after'),
      path('start split a join after end', 'split b join'),
    );

  test.each([
    [
      'an exclusive split into a parallel join',
      diamond('exclusiveGateway', 'parallelGateway'),
      ['error deadlock join', 'warning unstructured join'],
    ],
    [
      'an inclusive split into a parallel join',
      diamond('inclusiveGateway', 'parallelGateway'),
      ['error deadlock join', 'warning unstructured join'],
    ],
    [
      'a parallel split into an exclusive merge',
      diamond('parallelGateway', 'exclusiveGateway'),
      ['warning duplicate-token join'],
    ],
    ['a complex gateway', diamond('parallelGateway', 'complexGateway'), ['error unsupported join']],
    [
      'a task that nothing leads to',
      diagram('P', node('task', 'lost'), path('start end', 'lost end')),
      ['error unreachable lost'],
    ],
    [
      'a task that leads nowhere',
      diagram('P', node('task', 'loose'), path('start end', 'start loose')),
      ['warning assumption loose'],
    ],
    ['a flow to nothing', diagram('P', path('start end', 'start gone')), ['error invalid start-gone']],
    [
      'a repeated id',
      diagram('P', nodes('task', 'a a'), path('start a end')),
      expect.arrayContaining(['error invalid a']),
    ],
    [
      'a loop with nothing in it',
      diagram('P', node('exclusiveGateway', 'spin'), path('start spin end'), flow('spin', 'spin', { when: 'again' })),
      ['error deadlock spin'],
    ],
    [
      'a boundary event that leaves a parallel branch',
      diagram(
        'P',
        nodes('parallelGateway', 'split join'),
        nodes('task', 'a b'),
        boundary('late', 'a', timer('PT1H')),
        path('start split a join end', 'split b join', 'late end'),
      ),
      ['error deadlock join', 'warning unstructured join'],
    ],
    [
      'a cron timer',
      diagram('P', node('intermediateCatchEvent', 'wait', timer('0 0 9 * * ?', 'timeCycle')), path('start wait end')),
      ['error unsupported wait'],
    ],
    [
      'a link to nowhere',
      diagram('P', node('intermediateThrowEvent', 'jump', event('link')), path('start jump', 'start end')),
      ['error invalid jump'],
    ],
    [
      'a condition that calls code',
      diagram(
        'P',
        node('exclusiveGateway', 'g'),
        path('start g end'),
        flow('g', 'end', { id: 'f', when: '${stock.check(order)}' }),
      ),
      ['warning unsupported f'],
    ],
  ])('%s', (_, source, findings) => {
    expect(summary(source)).toEqual(findings);
  });

  test('with its label and line, and a deadlock can be allowed', () => {
    const source = diamond('exclusiveGateway', 'parallelGateway').replace('name="join"', 'name="Both packed"');
    expect(checkDiagram(source)[0]).toMatchObject({
      element: { id: 'join', name: 'Both packed', type: 'parallelGateway', line: 5 },
      message: expect.stringMatching(/from "[ab]" \([ab]\) while none comes from "[ab]"/),
    });
    expect(compileDiagram(source, { allowDeadlock: true }).ok).toBe(true);
  });
});

test('tokens are counted only in the region that does not nest', () => {
  const { files, findings } = compileDiagram(
    diagram(
      'P',
      nodes('parallelGateway', 'outer s1 s2 j1 j2 outerJoin'),
      nodes('task', 'first beside a b c d'),
      path('start outer first s1 a s2 c j2 outerJoin end', 's1 b j1 d j2', 's2 j1', 'outer beside outerJoin'),
    ),
  );
  expect(findings.map(({ kind, element }) => `${kind} ${element.id}`)).toEqual(['unstructured j1', 'unstructured j2']);
  expect(files[0].text).toContain('await Promise.all([firstBranch(data), beside(data)]);\n    reach(end);');
  expect(files[0].text).toContain('await countTokens(data, s1Region);');
});

test('gateways that follow each other directly are paired up anew', () => {
  const source = diagram(
    'P',
    nodes('parallelGateway', 's1 s2 j1 j2'),
    nodes('task', 'a b c'),
    path('start s1 a j1 j2 end', 's1 s2 b j1', 's2 c j2'),
  );
  expect(summary(source)).toEqual([]);
});

test.each([
  ['2 hours', 'PT2H'],
  ['after 1 day', 'P1D'],
  ['every 10 min', 'R/PT10M'],
  ['daily', 'R/P1D'],
  ['1 day 2 hours', undefined],
  ['1.5 hours', undefined],
  ['half an hour', undefined],
  ['2 days before delivery', undefined],
  ['3 working days', undefined],
])('a timer with only the label "%s" runs for %s', (name, time) => {
  const [{ message }] = checkDiagram(
    diagram('P', node('intermediateCatchEvent', 'wait', { name }, event('timer')), path('start wait end')),
  );
  expect(message).toContain(time ? `read as ${time}.` : 'It has no time.');
});

test('a long process and a wide one compile', () => {
  const ids = Array.from({ length: 1600 }, (_, at) => `t${at}`);
  const exits = ids.flatMap((id, at) => [
    node('exclusiveGateway', `g${at}`),
    flow(id, `g${at}`),
    flow(`g${at}`, ids[at + 1] ?? 'end'),
    flow(`g${at}`, 'end', { id: `out${at}` }),
  ]);
  expect(summary(diagram('Long', nodes('task', ids.join(' ')), exits, path('start t0')))).toEqual([]);
  const branches = ids.flatMap((id) => path(`split ${id} join`));
  expect(
    summary(
      diagram(
        'Wide',
        nodes('task', ids.join(' ')),
        nodes('parallelGateway', 'split join'),
        branches,
        path('start split', 'join end'),
      ),
    ),
  ).toEqual([]);
});

test('a damaged diagram gives findings, never an exception', () => {
  const tags = [
    'task',
    'userTask',
    'startEvent',
    'endEvent',
    'boundaryEvent',
    'subProcess',
    'callActivity',
    'intermediateCatchEvent',
    'intermediateThrowEvent',
  ];
  const gateways = ['exclusive', 'parallel', 'inclusive', 'eventBased'].map((kind) => `${kind}Gateway`);
  const damage = (xml, [kind, at, other]) => {
    const ids = [...xml.matchAll(/ id="([^"]+)"/g)].map(([, id]) => id);
    const [pattern, replacement] = [
      [/(?<=Ref=")[^"]+/g, () => ids[other % ids.length]],
      [/<(\w+)([^<>]*)><\/\1>/g, () => ''],
      [/<(\w+) (id[^<>]*)><\/\1>/g, ([, , rest]) => `<${[...tags, ...gateways][other % 13]} ${rest}/>`],
      [
        /<sequenceFlow/g,
        () => `${flow(ids[at % ids.length], ids[other % ids.length], { id: `new${at}` })}<sequenceFlow`,
      ],
      [
        /<\w+EventDefinition[^<>]*><\/\w+>/g,
        () => event(['error', 'link', 'compensate', 'timer', 'cancel'][other % 5]),
      ],
      [/<\/\w+(Task|Event|Gateway|Process)>/g, ([close]) => tag('standardLoopCharacteristics') + close],
    ][kind];
    const found = [...xml.matchAll(pattern)];
    const match = found[at % found.length];
    return match ? xml.slice(0, match.index) + replacement(match) + xml.slice(match.index + match[0].length) : xml;
  };
  const damages = fc.array(fc.tuple(fc.nat(5), fc.nat(1000), fc.nat(1000)), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(fc.constantFrom(...Object.values(DIAGRAMS)), damages, (xml, list) => {
      const { ok, files, findings } = compileDiagram(list.reduce(damage, xml), { allowDeadlock: true });
      expect(ok ? files : findings).not.toEqual([]);
    }),
    { seed: 1, numRuns: Number(process.env.WAYBILL_FUZZ_RUNS ?? 1500) },
  );
});
