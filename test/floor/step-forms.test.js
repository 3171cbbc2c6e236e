import fc from 'fast-check';
import { expect, test } from 'vitest';
import { afterKey, firstDraft, Incomplete, toAnswer, withScan } from '../../web/floor/step/draft.ts';
import { toControl } from '../../web/floor/step/schema.ts';

const controlOf = (schema) => toControl(schema, (text) => text);
const object = (properties, required = Object.keys(properties)) => ({ type: 'object', properties, required });

test('a schema with no hints, as any generator writes it, gets fitting controls', () => {
  const { parts } = controlOf({
    $defs: { Grade: { enum: ['A', 'B'] } },
    ...object({
      code: { type: 'string' },
      quantity: { type: 'string' },
      weight: { anyOf: [{ type: 'number' }, { type: 'null' }] },
      grade: { anyOf: [{ $ref: '#/$defs/Grade' }, { type: 'null' }] },
      expires_on: { type: 'string', format: 'date' },
      sealed: { type: ['boolean', 'null'] },
      agreed: { const: true },
      kind: { const: 'return' },
      serials: { type: 'array', items: { type: 'string' } },
      note: true,
    }),
  });
  expect(parts.map(({ label, kind }) => `${label}: ${kind}`)).toEqual([
    'Code: scan',
    'Quantity: quantity',
    'Weight: number',
    'Grade: choice',
    'Expires on: date',
    'Sealed: yesNo',
    'Agreed: confirm',
    'Kind: fixed',
    'Serials: lines',
    'Note: text',
  ]);
});

test('quantities stay exact, numbers become numbers, and what is optional and blank is left out', () => {
  const control = controlOf(
    object({ quantity: { type: 'string' }, weight: { type: 'number' }, note: { type: 'string' } }, [
      'quantity',
      'weight',
    ]),
  );
  expect(toAnswer(control, { quantity: '123456789012,000001', weight: '.5', note: '' })).toEqual({
    quantity: '123456789012.000001',
    weight: 0.5,
  });
  expect(() => toAnswer(control, { quantity: '1' })).toThrow('Weight');
  expect(() => toAnswer(control, { quantity: '1.2.3', weight: '1' })).toThrow('Quantity');
});

test('a keypad starts from the expected quantity, and a scan never from the expected code', () => {
  const control = controlOf(object({ code: { 'x-widget': 'scan', 'x-expects': 'sku' }, quantity: { type: 'string' } }));
  expect(firstDraft(control, { sku: 'A1', quantity: '3' })).toEqual({ code: undefined, quantity: '3' });
  expect(afterKey('3', '2', true)).toBe('2');
  expect(Array.from('007,5.0').reduce((text, key) => afterKey(text, key, false), '')).toBe('7.50');
});

test('scans fill a list one line at a time', () => {
  const control = controlOf(object({ serials: { type: 'array', items: { 'x-widget': 'scan' } } }));
  const draft = ['S1', 'S2'].reduce((before, code) => withScan(control, before, code), firstDraft(control, {}));
  expect(toAnswer(control, draft)).toEqual({ serials: ['S1', 'S2'] });
});

test('any schema, a recursive one too, gives an answer or says what is missing', () => {
  const { schema } = fc.letrec((tie) => ({
    schema: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(
        {},
        true,
        { $ref: '#/$defs/node' },
        { $ref: '#/$defs/gone' },
        { enum: [1, null, {}] },
        { const: null },
      ),
      fc.record(
        {
          type: fc.constantFrom('object', 'array', 'string', 'integer', 'boolean', ['array', 'null']),
          properties: fc.dictionary(
            fc.constantFrom('code', 'quantity', 'constructor', '__proto__', 'a'),
            tie('schema'),
          ),
          required: fc.subarray(['code', 'quantity', 'a']),
          items: tie('schema'),
          anyOf: fc.array(tie('schema'), { maxLength: 2 }),
          default: fc.jsonValue({ maxDepth: 1 }),
          'x-from': fc.constantFrom('rows', 'missing'),
          'x-widget': fc.constantFrom('scan', 'lines', 'unheard-of'),
        },
        { requiredKeys: [] },
      ),
    ),
  }));
  const property = fc.property(schema, schema, (root, node) => {
    const control = controlOf({ ...root, $defs: { node } });
    const draft = firstDraft(control, { rows: [{ quantity: 2 }, 'text'] });
    try {
      toAnswer(control, withScan(control, draft, 'X') ?? draft);
    } catch (error) {
      expect(error).toBeInstanceOf(Incomplete);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
