import { expect, test } from 'vitest';
import { refusal, useWarehouse } from '../support/warehouse.js';

let w;
useWarehouse((warehouse) => (w = warehouse));

const schema = {
  type: 'object',
  properties: {
    erp: { type: 'string' },
    weight: { type: 'number', minimum: 0 },
    since: { type: 'string', format: 'date' },
  },
  required: ['erp'],
  additionalProperties: false,
};
const defineType = (more) =>
  w.change('createDataType', { name: 'goods', entity: 'Item', schema, unique: ['/erp'], ...more }, '{ id }');
const typed = (sku, data) => w.item(sku, { dataType: 'goods', data });

test('data must fit its type, and the message says where it does not', async () => {
  await defineType();
  for (const [data, reason] of [
    [undefined, "must have required property 'erp'"],
    [{ erp: '1', weight: -1 }, 'data/weight must be >= 0'],
    [{ erp: '1', since: '2028-02-30' }, 'data/since must match format "date"'],
    [{ erp: '1', colour: 'red' }, 'additional properties: "colour"'],
  ]) {
    await expect(typed('X', data)).rejects.toMatchObject(refusal('BAD_USER_INPUT', reason));
  }
  await expect(w.location('X', { dataType: 'goods' })).rejects.toThrow('is for Item, not Location');
  await expect(w.item('X', { dataType: 'other' })).rejects.toMatchObject({ code: 'NOT_FOUND' });
  await expect(w.item('X', { data: 'x'.repeat(70_000) })).rejects.toThrow('at most 65536 bytes');
  await w.item('X', { data: { anything: true } });
});

test('a default type applies to data that names none', async () => {
  await defineType({ isDefault: true });
  await expect(w.item('X', { data: { anything: true } })).rejects.toThrow('does not fit the type "goods"');
  await expect(defineType({ name: 'second', isDefault: true })).rejects.toThrow('"goods" is the default');
});

test('a unique value has one holder, in a race, after an update and after a deletion', async () => {
  await defineType();
  const outcomes = await Promise.allSettled(['X', 'Y', 'Z'].map((sku) => typed(sku, { erp: '1' })));
  expect(outcomes.filter(({ reason }) => reason?.code === 'CONFLICT')).toHaveLength(2);
  const { id } = outcomes.find(({ value }) => value).value;
  await w.change('updateItem', { id, data: { erp: '1', weight: 2 } });
  await w.change('updateItem', { id, data: { erp: '2' } });
  await typed('P', { erp: '1' });
  await w.change('deleteItem', id);
  await typed('Q', { erp: '2' });
  await expect(w.change('restoreItem', id)).rejects.toThrow(
    'data/erp must be unique in the type "goods", and "2" is taken',
  );
});

test('a type changes only if all its entities still fit, and stays while it is used', async () => {
  const { id } = await defineType({ unique: [] });
  await typed('X', { erp: '1' });
  const twin = await typed('Y', { erp: '1' });
  const breaks = refusal('CONFLICT', 'would break the new rules');
  await expect(w.change('updateDataType', { id, schema: { required: ['weight'] } })).rejects.toMatchObject(breaks);
  await expect(w.change('updateDataType', { id, unique: ['/erp'] })).rejects.toMatchObject(breaks);
  await w.change('deleteItem', twin.id);
  await w.change('updateDataType', { id, unique: ['/erp'] });
  await expect(typed('Z', { erp: '1' })).rejects.toMatchObject({ code: 'CONFLICT' });
  await expect(w.change('deleteDataType', id)).rejects.toThrow('in use');
});

test('a schema that is none, refers elsewhere or never ends is refused', async () => {
  for (const bad of [{ type: 'text' }, { $ref: 'other.json' }, { pattern: '(' }, { $async: true }, 'string']) {
    await expect(defineType({ schema: bad })).rejects.toMatchObject({ code: 'BAD_USER_INPUT' });
  }
  await defineType({ schema: { pattern: '^(a+)+$' } });
  await expect(typed('X', `${'a'.repeat(60)}!`)).rejects.toThrow('took more than');
  await typed('X', 'aa');
});

test('JSON Patch applies whole or not at all', async () => {
  const { id } = await w.item('X', { data: { tags: ['a'], size: { w: 1 } } });
  const patch = async (...dataPatch) => (await w.change('updateItem', { id, dataPatch }, '{ data }')).data;
  const patched = await patch(
    { op: 'test', path: '/size/w', value: 1 },
    { op: 'add', path: '/tags/-', value: 'b' },
    { op: 'copy', from: '/size', path: '/a~1b' },
    { op: 'replace', path: '/size/w', value: null },
    { op: 'move', from: '/tags/0', path: '/first' },
  );
  expect(patched).toEqual({ tags: ['b'], size: { w: null }, 'a/b': { w: 1 }, first: 'a' });

  const remove = { op: 'remove', path: '/first' };
  await expect(patch(remove, { op: 'test', path: '/size/w', value: 1 })).rejects.toMatchObject(
    refusal('CONFLICT', 'dataPatch.1'),
  );
  for (const step of [
    { op: 'remove', path: '/toString' },
    { op: 'add', path: '/__proto__/x', value: 1 },
    { op: 'add', path: '/tags/9', value: 1 },
    { op: 'add', path: '/x' },
    { op: 'move', from: '/size', path: '/size/inner' },
    { op: 'rename', path: '/x' },
  ]) {
    await expect(patch(remove, step), JSON.stringify(step)).rejects.toMatchObject({ code: 'BAD_USER_INPUT' });
  }
  const doubling = Array.from({ length: 60 }, (_, index) => ({ op: 'copy', from: '/size', path: `/size/${index}` }));
  await expect(patch(...doubling)).rejects.toThrow('at most 65536 bytes');
  expect(await patch()).toEqual(patched);
});

test('lists are filtered and ordered by paths, each type by itself', async () => {
  const values = { n2: 2, n10: 10, half: 0.5, s10: '10', sb: 'Bär', no: false, yes: true, nil: null };
  for (const [sku, v] of Object.entries(values)) await w.item(sku, { data: { 'it\'s "a".b': [{ v }], 0: { v } } });
  for (const path of ['/it\'s "a".b/0/v', '/0/v']) {
    const skus = async (args) => (await w.list('items', args, '{ sku }')).map((item) => item.sku);
    const matching = (comparison) => skus({ where: { data: [{ path, ...comparison }] } });
    expect(await matching({ gt: 1 })).toEqual(['n2', 'n10']);
    expect(await matching({ eq: 0.5 })).toEqual(['half']);
    expect(await matching({ eq: '10' })).toEqual(['s10']);
    expect(await matching({ in: [true, 2, 'x'] })).toEqual(['n2', 'yes']);
    expect(await matching({ contains: 'bÄ' })).toEqual(['sb']);
    expect(await matching({ isNull: true })).toEqual(['A', 'nil']);
    expect(await skus({ orderBy: [{ dataPath: path }] })).toEqual([
      'half',
      'n2',
      'n10',
      's10',
      'sb',
      'no',
      'yes',
      'A',
      'nil',
    ]);
  }
});

test('a filter finds the same entities whether or not its path is unique', async () => {
  const { id } = await defineType({ schema: {} });
  for (const [sku, erp] of Object.entries({ N: 7, T: '7', F: false, D: 'gone' })) await typed(sku, { erp });
  await w.item('untyped', { data: { erp: 7 } });
  await w.change('deleteItem', (await w.run('item', { sku: 'D' }, '{ id }')).id);
  async function find(comparison, includeDeleted) {
    const where = { dataType: { eq: 'goods' }, data: [{ path: '/erp', ...comparison }] };
    return (await w.list('items', { where, includeDeleted }, '{ sku }')).map(({ sku }) => sku).join('');
  }
  for (const unique of [['/erp'], []]) {
    await w.change('updateDataType', { id, unique });
    const comparisons = [{ eq: 7 }, { eq: false }, { in: ['7', 7, 'gone'] }, { in: [] }, { ne: 7 }];
    expect(await Promise.all(comparisons.map((each) => find(each)))).toEqual(['N', 'F', 'NT', '', 'TF']);
    expect(await find({ eq: 'gone' }, true)).toBe('D');
  }
});
