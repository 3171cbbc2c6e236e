import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defineScreen, field } from '../../src/sdk/workflow/index.js';

const Everything = defineScreen()({
  name: 'Everything',
  title: { en: 'Check {sku}', de: '{sku} prüfen' },
  answer: {
    code: field.scan({ expects: 'sku' }),
    quantity: field.quantity({ max: 'quantity', label: { en: 'Quantity', de: 'Menge' } }),
    crates: field.number({ min: 1, integer: true }),
    grade: field.choice({ good: { en: 'Good', de: 'Gut' }, bad: 'Bad' }),
    expiresOn: field.date(),
    sealed: field.yesNo(),
    agreed: field.confirm(),
    note: field.optional(field.text({ maxLength: 5 })),
    lines: field.lines({ from: 'rows', fields: { counted: field.quantity({ max: 'expected' }) } }),
  },
  actions: { skip: { en: 'Skip', de: 'Überspringen' } },
});
const properties = { sku: 'A', quantity: '0.3', rows: [{ expected: '2' }] };
const good = {
  code: ' A ',
  quantity: '0.30',
  crates: 2,
  grade: 'good',
  expiresOn: '2028-02-29',
  sealed: false,
  agreed: true,
  lines: [{ counted: 2 }],
};

test('an answer is read into its normal form, without what no field asked for', () => {
  const value = { ...good, code: 'A', quantity: '0.3', lines: [{ counted: '2' }] };
  expect(Everything.read({ ...good, extra: 1, note: '' }, properties)).toEqual({ value });
  expect(Everything.read({ skip: true }, properties)).toEqual({ value: { skip: true } });
});

test.for([
  [{ code: undefined }, 'code: This is required.'],
  [{ quantity: '0.300000001' }, 'Quantity: At most 0.3.'],
  [{ quantity: '-1' }, 'Quantity: Enter a quantity, such as 3 or 2.5.'],
  [{ crates: 1.5 }, 'crates: Enter a whole number.'],
  [{ grade: 'toString' }, 'grade: Choose one of: good, bad.'],
  [{ expiresOn: '2027-02-29' }, 'expiresOn: Enter a date as YYYY-MM-DD.'],
  [{ agreed: false }, 'agreed: Confirm to go on.'],
  [{ note: 'too long' }, 'note: At most 5 characters.'],
  [{ lines: [] }, 'lines: Answer each of the 1 lines.'],
  [{ lines: [{ counted: 3 }] }, 'lines: #1: counted: At most 2.'],
])('refuses %j', ([change, en]) => {
  expect(Everything.read({ ...good, ...change }, properties)).toEqual({ errors: [{ en, de: expect.any(String) }] });
});

test('the schema is JSON Schema in English, with a table for other languages', () => {
  const { inputSchema } = Everything;
  expect(inputSchema.title).toBe('Check {sku}');
  expect(inputSchema['x-translations']).toEqual({
    de: { 'Check {sku}': '{sku} prüfen', Quantity: 'Menge', Good: 'Gut', Skip: 'Überspringen' },
  });
  const validate = new Ajv2020({ strict: false, validateFormats: false }).compile(inputSchema);
  expect([good, { ...good, grade: 'other' }].map((answer) => validate(answer))).toEqual([true, false]);
});

test('no answer makes a screen throw, which would block its workflow', () => {
  const answer = fc.oneof(fc.jsonValue(), fc.dictionary(fc.constantFrom(...Object.keys(good)), fc.jsonValue()));
  const isRead = (data) => ['value', 'errors'].includes(Object.keys(Everything.read(data, properties))[0]);
  fc.assert(fc.property(answer, isRead), { seed: 3, numRuns: 1000 });
  expect(isRead({ ...good, expiresOn: '+275760-09' })).toBe(true);
});
