import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { openFoundation } from '../../../src/engine/open-foundation.js';
import { Status, ValueType } from '../../../src/engine/protocol/enums.js';
import { Code } from '../../../src/engine/protocol/errors.js';
import { jsonPayload } from '../../../src/engine/protocol/payloads.js';
import { long, timestamp } from '../../../src/engine/protocol/scalars.js';
import { withAttributesAdded, withAttributesRemoved } from '../../../src/engine/visibility/custom-attributes.js';
import { WORKFLOWS } from '../../../src/engine/visibility/kinds.js';
import { readQuery } from '../../../src/engine/visibility/query.js';
import { checkSearchAttributes } from '../../../src/engine/visibility/search-attributes.js';
import { countMatches } from '../../../src/engine/visibility/counts.js';
import { listPage } from '../../../src/engine/visibility/search.js';
import { Visibility } from '../../../src/engine/visibility/visibility.js';

const T0 = Date.UTC(2030, 0, 1);
const { BOOL, DATETIME, DOUBLE, INT, KEYWORD, KEYWORD_LIST, TEXT } = ValueType;
const CUSTOM = { Bin: KEYWORD, Lines: INT, Kg: DOUBLE, Rush: BOOL, Due: DATETIME, Tags: KEYWORD_LIST, Note: TEXT };
const iso = (offsetMs) => new Date(T0 + offsetMs).toISOString();

let engine, namespace, nowMs;

beforeEach(() => {
  nowMs = T0;
  const foundation = openFoundation({ clock: { nowMs: () => nowMs, at: () => () => {} } });
  engine = { ...foundation, visibility: new Visibility(foundation) };
  namespace = engine.namespaces.create({ name: 'default', searchAttributes: CUSTOM });
});
afterEach(() => engine.store.close());

function check(attributes) {
  const fields = Object.entries(attributes).map(([name, value]) => [name, value?.data ? value : jsonPayload(value)]);
  return checkSearchAttributes({ indexedFields: Object.fromEntries(fields) }, namespace, engine.settings);
}

function record(key, { id = `w${key}`, type = 'Pick', start = key, close, status, parent, ...attributes } = {}) {
  engine.visibility.recordWorkflow(namespace.key, key, {
    execution: { workflowId: id, runId: key.toString(16) },
    type: { name: type },
    taskQueue: 'floor',
    status: status ?? (close === undefined ? Status.RUNNING : Status.COMPLETED),
    startTime: timestamp(T0 + start),
    closeTime: close === undefined ? undefined : timestamp(T0 + close),
    historyLength: long(key),
    parentExecution: parent && { workflowId: parent },
    searchAttributes: check(attributes),
  });
}

const page = (query, request = {}) => listPage(engine, readQuery(WORKFLOWS, namespace, query), request);
const sizesOf = ({ groups }) => groups.map((group) => group.count.toNumber());
const count = (query) => countMatches(engine, readQuery(WORKFLOWS, namespace, query, 'count'));

function list(query, pageSize, betweenPages) {
  const keys = [];
  for (let nextPageToken; ; betweenPages?.()) {
    const result = page(query, { pageSize, nextPageToken });
    keys.push(...result.found.map(({ key }) => key));
    ({ nextPageToken } = result);
    if (!nextPageToken) return keys;
  }
}

describe('the query language', () => {
  beforeEach(() => {
    record(1, { Bin: 'A-1', Lines: 3, Kg: 1.5, Rush: true, Due: '2030-01-02T00:00:00+02:00', close: 90_001 });
    record(2, { Bin: "O'Neil", Lines: -2, Tags: ['cold', 'glass'], Note: 'Café pick-list, urgent', type: 'Count' });
    record(3, { Bin: 'A-2', Tags: ['cold'], Note: 'list the pick', close: 10, status: Status.FAILED, parent: 'w1' });
    record(4, { Lines: { ...jsonPayload(0), data: Buffer.from('9007199254740993') }, Rush: false });
  });

  test.each([
    ['', [4, 2, 1, 3]],
    ['WorkflowId = \'w1\' or WorkflowId = "w3"', [1, 3]],
    ["`WorkflowType` != 'Pick'", [2]],
    ["ExecutionStatus = 'Running'", [4, 2]],
    ["ExecutionStatus IN ('Failed', 2)", [1, 3]],
    ["ExecutionStatus = 'WORKFLOW_EXECUTION_STATUS_FAILED'", [3]],
    ['CloseTime IS NULL', [4, 2]],
    [`CloseTime > '${iso(10)}'`, [1]],
    [`CloseTime <= '${iso(10)}'`, [3]],
    [`StartTime BETWEEN '${iso(2)}' AND '${iso(3)}'`, [2, 3]],
    [`StartTime = ${T0 + 2}000000`, [2]],
    ["ExecutionDuration = '1m30s'", [1]],
    ["ExecutionDuration < '00:01:30'", [3]],
    ['ExecutionDuration = 7000000', [3]],
    ['HistoryLength > 1', [3]],
    ["ParentWorkflowId = 'w1'", [3]],
    ["RunId IN ('1', '03', 'none')", [1]],
    ["RootWorkflowId = 'w2' && RunId = '2' && TaskQueue = 'floor'", [2]],
    ["Bin STARTS_WITH 'A-'", [1, 3]],
    ["Bin NOT STARTS_WITH 'A-'", [2]],
    ["Bin STARTS_WITH 'A%'", []],
    ["Bin = 'O''Neil' AND Bin = 'O\\'Neil'", [2]],
    ["Bin = \"x' OR '1'='1\"", []],
    ["Bin <> 'A-1'", [2, 3]],
    ['Bin IS NULL', [4]],
    ['Bin IS NOT NULL', [2, 1, 3]],
    ['Lines < -1', [2]],
    ['Lines NOT BETWEEN -2 AND 3', [4]],
    ['Lines = 9007199254740993', [4]],
    ['Lines = 9007199254740992', []],
    ['Kg >= 15e-1', [1]],
    ['Rush = FALSE', [4]],
    ["Due = '2030-01-01T22:00:00Z'", [1]],
    ["Tags = 'cold' AND Tags != 'glass'", [3]],
    ["Tags NOT IN ('glass', 'x')", [4, 1, 3]],
    ["Note = 'CAFE'", [2]],
    ["Note = 'nothing list'", [2, 3]],
    ["Note = 'pick-list'", [2]],
    ["Note != 'urgent'", [4, 1, 3]],
    ["Rush = true OR Bin = 'A-2' AND Lines = 0", [1]],
    ["NOT (Bin = 'A-1' OR WorkflowType = 'Count')", [3]],
  ])('%s', (query, keys) => {
    expect(list(query)).toEqual(keys);
    expect(list(query, 1)).toEqual(keys);
    expect(count(query).count.toNumber()).toBe(keys.length);
  });

  test('counts by status', () => {
    const { groups } = count("WorkflowType = 'Pick' group by ExecutionStatus");
    const counts = groups.map((group) => [JSON.parse(group.groupValues[0].data), group.count.toNumber()]);
    expect(Object.fromEntries(counts)).toEqual({ Running: 1, Completed: 1, Failed: 1 });
  });

  test.each([
    ["workflowid = 'a'", /did you mean WorkflowId\?\), at position 1: workflowid$/],
    ["Rush = true AND constructor = 'a'", /not a search attribute of namespace default, at position 17/],
    ['Bin = A1', /forget the quotes\?\), at position 7: A1$/],
    ["Bin = 'a", /closing ' is missing, at position 7/],
    ["(Bin = 'a'", /expected \), at the end of the query/],
    ["Bin = 'a' Lines = 1", /expected AND, OR or the end of the query, at position 11/],
    ["Bin = 'a'; DROP TABLE visibility", /unexpected character, at position 10/],
    ["Lines = '3'", /Lines is of type Int, so expected a number, at position 9/],
    ["Due > '2030-02-30T00:00:00Z'", /expected a time such as/],
    ["ExecutionStatus = 'running'", /expected one of Running, Completed/],
    ["Tags > 'a'", /operator > is not supported for a search attribute of type KeywordList/],
    ['Bin = null', /use IS NULL/],
    ['ORDER BY StartTime', /not supported: 'ORDER BY' clause/],
    ['GROUP BY ExecutionStatus', /only when counting/],
    ['('.repeat(100_000), /nested more than 64 deep/],
    [Array(501).fill('Lines = 1').join(' OR '), /more than 500 comparisons/],
    [`Lines IN (${Array(10_001).fill(1).join()})`, /more than 10000 values/],
    [' '.repeat(300_000), /the limit is 262144/],
  ])('refuses query %#', (query, message) => {
    expect(() => list(query)).toThrow(message);
  });

  test('runs the largest queries that it accepts', () => {
    const each = (text) => Array(500).fill(text);
    expect(list(each("Note = 'a pick-list'").join(' OR '))).toEqual([2]);
    expect(list(each(`Lines IN (${Array(20).fill(3).join()})`).join(' AND '))).toEqual([1]);
    expect(list(`${'NOT '.repeat(62)}(${each("Bin STARTS_WITH 'O'").join(' OR ')})`)).toEqual([2]);
  });

  test('answers or refuses whatever it is given', () => {
    const words = `( ) , = != < >= AND OR NOT IN IS NULL BETWEEN STARTS_WITH GROUP BY ' " \` \\ true 1 -2.5 1e999
      99999999999999999999 'a' '' '%' '${iso(0)}' '2030-13-01T00:00:00Z' '1h' ExecutionStatus ExecutionDuration CloseTime
      WorkflowId ParentWorkflowId ${Object.keys(CUSTOM).join(' ')}`.split(/\s+/);
    const word = fc.constantFrom(...words);
    const comparison = fc.tuple(fc.constantFrom(...words.slice(-12)), fc.constantFrom('=', '<', 'STARTS_WITH'), word);
    const soup = fc.array(
      fc.oneof(
        word,
        comparison.map((parts) => parts.join(' ')),
        fc.string({ unit: 'binary' }),
      ),
    );
    let answered = 0;
    const property = fc.property(fc.oneof(soup, comparison), (parts) => {
      try {
        expect(list(parts.join(' '))).toHaveLength(count(parts.join(' ')).count.toNumber());
        answered++;
      } catch (error) {
        if (error.code !== Code.INVALID_ARGUMENT) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 5000 });
    expect(answered).toBeGreaterThan(300);
  });
});

test('random conditions find what a plain evaluation finds, in order and across pages', () => {
  const few = fc.integer({ min: 0, max: 5 });
  const maybe = fc.option(few, { nil: undefined });
  const runs = fc.sample(fc.record({ start: few, lasts: maybe, lines: maybe, id: few, status: few }), {
    seed: 2,
    numRuns: 60,
  });
  for (const [key, run] of runs.entries()) {
    const close = run.lasts === undefined ? undefined : run.start + run.lasts;
    Object.assign(run, { key, close, status: close === undefined ? 1 : 2 + run.status, type: run.id % 2 });
    const { start, status } = run;
    record(key, { id: `w${run.id}`, type: `t${run.type}`, start, close, status, Lines: run.lines ?? null });
  }
  runs.sort((a, b) => (b.close ?? 99) - (a.close ?? 99) || b.start - a.start || b.key - a.key);
  const fields = [
    ['StartTime', 'start', (value) => `'${iso(value)}'`],
    ['CloseTime', 'close', (value) => `'${iso(value)}'`],
    ['Lines', 'lines', String],
    ['WorkflowId', 'id', (value) => `'w${value}'`],
    ['WorkflowType', 'type', (value) => `'t${value}'`],
    ['ExecutionStatus', 'status', String],
  ];
  const operators = { '=': (a, b) => a === b, '!=': (a, b) => a !== b, '<': (a, b) => a < b, '>=': (a, b) => a >= b };
  // SQL's three truth values as 0, 0.5 and 1.
  const leaf = fc
    .tuple(fc.constantFrom(...fields), fc.constantFrom('IS NULL', ...Object.keys(operators)), few)
    .map(([[name, field, literal], operator, value]) =>
      operator === 'IS NULL'
        ? { text: `${String(name)} IS NULL`, truth: (run) => Number(run[field] === undefined) }
        : {
            text: `${String(name)} ${operator} ${literal(value + 1)}`,
            truth: (run) => (run[field] === undefined ? 0.5 : Number(operators[operator](run[field], value + 1))),
          },
    );
  const { tree } = fc.letrec((tie) => {
    const join = (word, combine) =>
      fc.tuple(tie('tree'), tie('tree')).map(([a, b]) => ({
        text: `(${a.text} ${word} ${b.text})`,
        truth: (run) => combine(a.truth(run), b.truth(run)),
      }));
    const not = tie('tree').map(({ text, truth }) => ({ text: `NOT ${text}`, truth: (run) => 1 - truth(run) }));
    return { tree: fc.oneof({ maxDepth: 3 }, leaf, join('AND', Math.min), join('OR', Math.max), not) };
  });
  const property = fc.property(tree, ({ text, truth }) => {
    const matches = runs.filter((run) => truth(run) === 1);
    expect(list(text, 13), text).toEqual(matches.map(({ key }) => key));
    expect(count(text).count.toNumber(), text).toBe(matches.length);
    const sizes = [1, 2, 3, 4, 5, 6, 7].map((each) => matches.filter(({ status }) => status === each).length);
    expect(sizesOf(count(`${text} GROUP BY ExecutionStatus`)), text).toEqual(sizes.filter(Boolean));
  });
  fc.assert(property, { seed: 3, numRuns: 600 });
});

test('the stored totals follow every start, change and removal', () => {
  const change = fc.record({
    key: fc.nat(8),
    type: fc.constantFrom('Pick', 'Count', null),
    close: fc.constantFrom(undefined, 9),
    TemporalNamespaceDivision: fc.constantFrom(null, null, 'hidden'),
    isRemoved: fc.boolean(),
  });
  const property = fc.property(fc.array(change), (changes) => {
    for (const { key, isRemoved, ...run } of changes) {
      if (isRemoved) engine.visibility.removeWorkflow(key);
      else record(key, run);
    }
    for (const query of ["WorkflowType = 'Pick'", "WorkflowType != 'Pick'", 'WorkflowType IS NULL']) {
      const read = count(`${query} AND TaskQueue = 'floor' GROUP BY ExecutionStatus`);
      expect(count(`${query} GROUP BY ExecutionStatus`)).toEqual(read);
    }
    expect(count('').count.toNumber()).toBe(list('').length);
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test('paging neither repeats nor misses a run while others start and close', () => {
  const property = fc.property(fc.shuffledSubarray([...Array(20).keys()]), fc.nat(4), (closing, size) => {
    for (let key = 0; key < 60; key++) engine.visibility.removeWorkflow(key);
    for (let key = 0; key < 30; key++) record(key, { start: -100 + (key % 7), close: key < 20 ? undefined : 0 });
    const before = list('');
    let added = 30;
    const seen = list('', size + 1, () => {
      for (const key of closing.splice(0, 2)) record(key, { start: -100 + (key % 7), close: 0 });
      record(added++, { start: 0, close: added % 2 ? 0 : undefined });
    });
    expect(seen).toEqual(before);
  });
  fc.assert(property, { seed: 4, numRuns: 50 });
  expect(() => page('', { nextPageToken: Buffer.from('["page",1]') })).toThrow('Invalid NextPageToken.');
});

test('a page of large runs ends before it outgrows a gRPC message', () => {
  const memo = { fields: { text: jsonPayload('x'.repeat(900_000)) } };
  for (let key = 0; key < 5; key++) {
    engine.visibility.recordWorkflow(namespace.key, key, { execution: { workflowId: 'big' }, status: 1, memo });
  }
  expect(page('').found).toHaveLength(2);
  expect(list('')).toHaveLength(5);
});

describe('hot queries use an index', () => {
  function plansOf(run) {
    const { database } = engine.store;
    const prepare = database.prepare.bind(database);
    const plans = [];
    const spy = vi.spyOn(database, 'prepare').mockImplementation((sql) => ({
      get: (...parameters) => prepare(sql).get(...parameters),
      all(...parameters) {
        plans.push(
          ...prepare(`EXPLAIN QUERY PLAN ${String(sql)}`)
            .all(...parameters)
            .map(({ detail }) => detail),
        );
        return prepare(sql).all(...parameters);
      },
    }));
    run();
    spy.mockRestore();
    return plans.join('\n');
  }

  test.each([
    ['', /visibility_by_time \(scope=\? AND close_ms>\? AND \(close_ms,start_ms/],
    ["ExecutionStatus = 'Running'", /visibility_by_time \(scope=\? AND close_ms=\? AND start_ms>\? AND /],
    [`StartTime > '${iso(0)}'`, /visibility_by_time \(scope=\? AND close_ms>\?/],
    ["ExecutionStatus = 'Failed'", /visibility_by_status \(scope=\? AND status=\? AND close_ms>\?/],
    ["WorkflowType = 'Pick'", /visibility_by_type \(scope=\? AND type=\? AND close_ms/],
  ])('in list order: %s', (query, plan) => {
    const plans = plansOf(() => page(query));
    expect(plans).toMatch(plan);
    expect(plans).not.toMatch(/TEMP B-TREE|SCAN visibility/);
  });

  test.each([
    ["WorkflowId = 'w1' AND ExecutionStatus = 'Running'", 'visibility_by_id (scope=? AND id=?)'],
    ["WorkflowId STARTS_WITH 'w1'", 'visibility_by_id (scope=? AND id>? AND id<?)'],
    ["RunId = '1'", 'USING INTEGER PRIMARY KEY'],
    ["ParentWorkflowId = 'w1'", 'visibility_by_parent (scope=? AND parent_id=?)'],
    ["Bin = 'A' OR Tags IN ('a', 'b')", 'visibility_by_value (scope=? AND attribute=? AND value=?)'],
    ["Note = 'urgent'", 'visibility_by_value (scope=? AND attribute=? AND value=?)'],
    ['Lines > 3', 'visibility_by_value (scope=? AND attribute=? AND value>?)'],
  ])('by key: %s', (query, plan) => {
    const plans = plansOf(() => page(query));
    expect(plans).toContain(plan);
    expect(plans).not.toMatch(/visibility_by_time|SCAN visibility/);
  });

  test('a count by type and status reads no run', () => {
    const plans = plansOf(() => count("WorkflowType = 'Pick' GROUP BY ExecutionStatus"));
    expect(plans).toContain('visibility_counts USING PRIMARY KEY');
    expect(plans).not.toContain('visibility_by');
  });

  test('a count of starts reads only the open runs of that time', () => {
    expect(plansOf(() => count(`StartTime >= '${iso(0)}' AND StartTime < '${iso(9)}'`))).toContain(
      'COVERING INDEX visibility_by_time (scope=? AND close_ms=? AND start_ms>? AND start_ms<?)',
    );
  });

  test('a value that most runs have is met in list order', () => {
    for (let key = 0; key < 2100; key++) record(key, { Bin: 'A' });
    expect(plansOf(() => page("Bin = 'A'"))).toContain('visibility_by_time');
    expect(list("Bin = 'A'")).toHaveLength(2100);
  });
});

describe('search attributes', () => {
  test.each([
    [{ Shelf: 'a' }, 'Namespace default has no mapping defined for search attribute Shelf'],
    [{ WorkflowId: 'a' }, "WorkflowId attribute can't be set in SearchAttributes"],
    [{ Lines: 1.5 }, 'invalid value for search attribute Lines of type Int: 1.5'],
    [{ Tags: ['a', 1] }, 'invalid value for search attribute Tags of type KeywordList'],
    [{ Due: 'tomorrow' }, 'invalid value for search attribute Due of type Datetime'],
    [{ Bin: 'x'.repeat(2047) }, 'search attribute Bin value size 2049 exceeds size limit 2048'],
  ])('refuses bad ones %#', (attributes, message) => {
    expect(() => check(attributes)).toThrow(message);
  });

  test('an upsert replaces what a run is found by', () => {
    record(1, { Bin: 'A', Lines: 1 });
    record(1, { Bin: 'B' });
    expect([list("Bin = 'A'"), list("Bin = 'B'"), list('Lines = 1')]).toEqual([[], [1], []]);
  });

  test('values of an attribute that came back with another type are neither found nor shown', () => {
    record(1, { Bin: 'A' });
    namespace = withAttributesAdded(withAttributesRemoved(namespace, ['Bin']), { Bin: INT });
    expect(list('Bin > 0')).toEqual([]);
    expect(page('').found[0].searchAttributes).toBeUndefined();
  });

  test('namespaces do not see each other, and deleting one leaves nothing of it', () => {
    const first = namespace;
    record(1, { Bin: 'A' });
    namespace = engine.namespaces.create({ name: 'other', searchAttributes: CUSTOM });
    record(2, { Bin: 'A' });
    expect([list(''), list("Bin = 'A'"), list("WorkflowId = 'w1'"), list("RunId = '1'")]).toEqual([[2], [2], [], []]);
    while (engine.namespaces.purge(first));
    expect(engine.store.all('SELECT key FROM visibility UNION ALL SELECT key FROM visibility_values')).toHaveLength(2);
  });
});
