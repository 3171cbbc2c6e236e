import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluateExpression } from '../../src/events/evaluate.js';
import { checkExpression } from '../../src/events/expressions.js';

const event = {
  before: { status: 'OPEN' },
  after: { status: 'PICKED', priority: 2, lines: [{ sku: 'A', quantity: '2.5' }], 'gift wrap': true },
};

test.for([
  ['after.status != before.status and after.priority < 3', true],
  ['after.status in ("PICKED", "SHIPPED")', true],
  ['some line in after.lines satisfies number(line.quantity) > 2', true],
  ['count(after.lines[sku = "A"]) = 1', true],
  ['starts with(upper case(after.status), "PICK")', true],
  ['get value(after, "gift wrap")', true],
  ['if before = null then "new" else after.lines[1].sku', 'A'],
  ['{ limit: 1, over: after.priority > limit }.over', true],
  ['after.missing.deeper = 1', false],
  ['after.constructor', null],
])('%s', async ([expression, value]) => {
  checkExpression('It', expression);
  expect(await evaluateExpression(expression, event)).toEqual(value);
});

test.for([
  [' ', 'it is empty'],
  ['after.priority >', 'not valid FEEL at character 17'],
  ['after.priority == 2', 'FEEL compares with = and !='],
  ['after.a = 1 && after.b = 2', 'not valid FEEL'],
  ['status = "OPEN"', '"status" is neither before nor after'],
  ['after.status = OPEN', '"OPEN" is neither before nor after'],
  ['length(after.lines) > 1', 'there is no function "length"'],
  ['count(for n in 1..1000000000 return n) > 1', 'may not loop over a range'],
  ['{ f: function(n) f(n), r: f(1) }.r', 'may not define a function'],
  [`after.a = "${'x'.repeat(2000)}"`, 'longer than 2000 characters'],
])('refuses %s', ([expression, reason]) => {
  expect(() => checkExpression('It', expression)).toThrow(reason);
});

test('an expression that runs away is stopped, and meanwhile this thread and other tenants go on', async () => {
  const endless = { tenantId: 'slow', before: null, after: { text: `${'a'.repeat(64)}!` } };
  const finished = [];
  const runAway = () =>
    evaluateExpression('matches(after.text, "^(a+)+$")', endless).catch(({ message }) => finished.push(message));
  const slow = [runAway(), runAway()];
  await new Promise(setImmediate);
  finished.push('this thread');
  finished.push(await evaluateExpression('after.status', { ...event, tenantId: 'quick' }));
  await Promise.all(slow);
  const timedOut = expect.stringMatching(/timed out/);
  expect(finished).toEqual(['this thread', timedOut, 'PICKED', timedOut]);
});

test('any text is accepted, or refused as bad input', () => {
  const words =
    'after before . x ( ) [ ] { } , : = < " 1 .. and if then else for some in return satisfies @ - null'.split(' ');
  const text = fc.array(fc.oneof({ arbitrary: fc.constantFrom(...words), weight: 9 }, fc.string()), { maxLength: 12 });
  const codeOf = (parts) => {
    try {
      return checkExpression('It', parts.join(' '));
    } catch (error) {
      return error.code;
    }
  };
  fc.assert(
    fc.property(text, (parts) => [undefined, 'BAD_USER_INPUT'].includes(codeOf(parts))),
    { seed: 7, numRuns: 500 },
  );
  expect([undefined, 'BAD_USER_INPUT']).toContain(codeOf([`${'('.repeat(990)}1${')'.repeat(990)}`]));
});
