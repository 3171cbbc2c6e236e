import { expect, test } from 'vitest';
import { refusal, useWarehouse } from '../support/warehouse.js';

let w;
useWarehouse((warehouse) => (w = warehouse));

const lines = [{ sku: 'A', quantity: 1 }];
const place = { sku: 'A', location: 'B1' };
const AUDIT = '{ id version createdAt createdBy updatedBy deletedAt deletedBy data }';

test.each(
  [
    ['Item', 'items', { sku: 'X', name: 'X' }, { name: 'Y' }],
    ['Location', 'locations', { code: 'X' }, { name: 'Y' }],
    ['Site', 'sites', { code: 'X' }, { name: 'Y' }],
    ['Customer', 'customers', { code: 'X', name: 'X' }, { name: 'Y' }],
    ['Supplier', 'suppliers', { code: 'X', name: 'X' }, { name: 'Y' }],
    ['Order', 'orders', { reference: 'X', lines }, { priority: 1 }, 'Cancel'],
    ['InboundDelivery', 'inboundDeliveries', { reference: 'X', lines }, { expectedOn: '2028-01-01' }, 'Cancel'],
    ['ReplenishmentRule', 'replenishmentRules', { ...place, minimum: 1, maximum: 2 }, { maximum: '3' }],
    ['ReplenishmentOrder', 'replenishmentOrders', { ...place, quantity: 1 }, { quantity: '2' }, 'Cancel'],
    ['StockCount', 'stockCounts', place, { priority: 1 }, 'Cancel'],
    [
      'Attachment',
      'attachments',
      { entity: 'User', name: 'a.txt', mediaType: 'text/plain', content: 'aGk=' },
      { name: 'b.txt' },
    ],
    ['User', 'users', { name: 'X', roles: [] }, { name: 'Y' }],
    ['Device', 'devices', { name: 'X' }, { kind: 'scanner' }],
  ].map((row) => [row[0], row]),
)(
  '%s: create, update, delete and restore, with audit fields and events',
  async (_name, [name, list, input, update, close]) => {
    const [author, editor] = [(await w.run('me', {}, '{ id }')).id, await w.addUser(['admin'])];
    const owner = name === 'Attachment' ? { entityId: author } : {};
    const created = await w.change(`create${name}`, { ...input, ...owner, data: { a: 1 } }, AUDIT);
    const { id } = created;
    expect(created).toMatchObject({ version: 1, createdBy: author, deletedAt: null, data: { a: 1 } });

    const edit = `mutation ($input: Update${name}Input!) { update${name}(input: $input) { __typename } }`;
    await editor.call(edit, { input: { id, version: 1, ...update } });
    await expect(editor.call(edit, { input: { id, version: 1 } })).rejects.toMatchObject(
      refusal('CONFLICT', 'version 2, not 1'),
    );
    const listed = (more) => w.list(list, { where: { id: { eq: id } }, ...more }, AUDIT);
    expect(await listed()).toEqual([{ ...created, version: 2, updatedBy: editor.id }]);

    if (close) {
      await expect(w.change(`delete${name}`, id)).rejects.toMatchObject({ code: 'CONFLICT' });
      await w.change(`cancel${name}`, id);
    }
    await w.change(`delete${name}`, id);
    expect(await listed()).toEqual([]);
    expect(await listed({ includeDeleted: true })).toMatchObject([{ deletedBy: author }]);
    await expect(editor.call(edit, { input: { id } })).rejects.toMatchObject({ code: 'NOT_FOUND' });
    expect(await w.change(`restore${name}`, id, AUDIT)).toMatchObject({ deletedAt: null });

    const raised = await w.list('events', { where: { entityId: { eq: id } } }, '{ type actor before after }');
    // A new quantity also tells the refill's run to plan again. That event stands for no change of the entity.
    const events = raised.filter(({ type }) => type !== 'ReplenishmentOrderReplan');
    expect(raised.length - events.length).toBe(name === 'ReplenishmentOrder' ? 1 : 0);
    const actions = ['Create', 'Update', close, 'Delete', 'Restore'].filter(Boolean);
    expect(events.map((event) => event.type)).toEqual(actions.map((action) => name + action));
    expect(events[1]).toMatchObject({ actor: editor.id, after: update });
    expect(events.map((event) => event.before)).toEqual([null, ...events.slice(0, -1).map((event) => event.after)]);
  },
);

test('a key is unique among what is not deleted', async () => {
  await expect(w.item('A')).rejects.toMatchObject(refusal('CONFLICT', 'Another item has the sku "A"'));
  const first = await w.item('Caf\u00e9');
  await expect(w.item(' Cafe\u0301 ')).rejects.toMatchObject({ code: 'CONFLICT' });
  await w.change('deleteItem', first.id);
  await w.item('Caf\u00e9');
  await expect(w.change('restoreItem', first.id)).rejects.toMatchObject({ code: 'CONFLICT' });
});

test('null empties a field that can be empty, and leaves any other alone', async () => {
  const { id } = await w.item('X', { description: 'Old', barcodes: ['x1'] });
  const updated = await w.change(
    'updateItem',
    { id, name: null, description: null, barcodes: null },
    '{ name description barcodes }',
  );
  expect(updated).toEqual({ name: 'X', description: null, barcodes: ['x1'] });
});

test('a barcode belongs to one item, however it is padded', async () => {
  const { id } = await w.item('X', {
    barcodes: ['9521234500018'],
    packs: [{ unit: 'box', quantity: 6, barcode: 'BOX-X' }],
  });
  const find = (barcode) => w.list('items', { where: { barcode } }, '{ sku }');
  expect([await find('09521234500018'), await find('BOX-X'), await find('19521234500015')]).toEqual([
    [{ sku: 'X' }],
    [{ sku: 'X' }],
    [],
  ]);
  await expect(w.item('Y', { barcodes: ['09521234500018'] })).rejects.toMatchObject(
    refusal('CONFLICT', '"X" has the barcode'),
  );
  await expect(w.item('Y', { barcodes: ['9521234500019'] })).rejects.toMatchObject(
    refusal('BAD_USER_INPUT', 'check digit'),
  );
  await w.change('deleteItem', id);
  await w.item('Y', { barcodes: ['BOX-X'] });
  await expect(w.change('restoreItem', id)).rejects.toThrow('"Y" has the barcode');
});

test('what is in use cannot be deleted, and an item in use keeps its unit', async () => {
  const item = await w.item('X');
  const [parent, child] = [await w.location('P'), await w.location('C', { parent: 'P' })];
  const customer = await w.change('createCustomer', { code: 'K', name: 'K' }, '{ id }');
  const order = await w.change(
    'createOrder',
    { reference: 'R', customer: 'K', lines: [{ sku: 'X', quantity: 1 }] },
    '{ id }',
  );
  await w.receive('A', 'C', 1);
  await expect(w.change('deleteItem', item.id)).rejects.toThrow('on an open order');
  await expect(w.change('updateItem', { id: item.id, unit: 'kg' })).rejects.toThrow('cannot change its unit');
  await expect(w.change('deleteCustomer', customer.id)).rejects.toThrow('has an open order');
  await expect(w.change('deleteLocation', parent.id)).rejects.toThrow('holds other locations');
  await expect(w.change('deleteLocation', child.id)).rejects.toThrow('has stock');

  await w.change('cancelOrder', order.id);
  await w.change('deleteItem', item.id);
  expect(await w.run('order', order, '{ customer { code } lines { item { sku } } }')).toEqual({
    customer: { code: 'K' },
    lines: [{ item: { sku: 'X' } }],
  });
  await w.change('moveStock', { sku: 'A', from: 'C', to: 'B1', quantity: 1 });
  for (const { id } of [child, parent]) await w.change('deleteLocation', id);
  await expect(w.change('restoreLocation', child.id)).rejects.toThrow('Restore its parent "P" first');
});

test('locations nest 12 deep, also when a branch is moved', async () => {
  for (let depth = 1; depth <= 12; depth++) await w.location(`L${depth}`, depth > 1 ? { parent: `L${depth - 1}` } : {});
  await expect(w.location('L13', { parent: 'L12' })).rejects.toThrow('at most 12 levels');
  const { id } = await w.run('location', { code: 'L1' }, '{ id }');
  await expect(w.change('updateLocation', { id, parent: 'B1' })).rejects.toThrow('at most 12 levels');
});

test('a file is uploaded once, and comes back as a download to its own tenant only', async () => {
  const { id } = await w.item('X');
  const content = Buffer.from(Array.from({ length: 3000 }, (_, index) => index % 256));
  const request = (path, token, more) =>
    fetch(w.url + path, { ...more, headers: { authorization: `Bearer ${token}`, ...more?.headers } });
  const upload = (token, body = content) =>
    request(`/attachments?entity=Item&entityId=${id}&name=${encodeURIComponent('Maß.html')}`, token, {
      method: 'POST',
      headers: { 'content-type': 'text/html; charset=utf-8', 'idempotency-key': 'upload' },
      body,
    });
  const made = await (await upload(w.token)).json();
  expect(await (await upload(w.token)).json()).toEqual(made);
  const { attachments } = await w.run('item', { sku: 'X' }, '{ attachments { name sizeBytes path } }');
  expect(attachments).toEqual([{ name: 'Maß.html', sizeBytes: 3000, path: `/attachments/${made.id}` }]);

  const download = await request(attachments[0].path, w.token);
  expect(download.headers.get('content-disposition')).toBe("attachment; filename*=UTF-8''Ma%C3%9F.html");
  expect(Buffer.from(await download.arrayBuffer())).toEqual(content);
  expect((await upload((await w.addUser(['reader'])).token)).status).toBe(403);
  expect((await request(attachments[0].path, 'test-admin-token')).status).toBe(404);
  expect((await upload('test-admin-token')).status).toBe(404);
});
