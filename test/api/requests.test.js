import fc from 'fast-check';
import { getIntrospectionQuery } from 'graphql';
import { request as httpRequest } from 'node:http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { forgetOldIdempotencyKeys } from '../../src/database/index.js';
import { startTestApi } from '../support/api.js';
import { refusal, warehouseOf } from '../support/warehouse.js';

let api;
let w;
let queries = [];
beforeAll(async () => {
  api = await startTestApi({ onQuery: (text) => queries.push(text) });
  w = warehouseOf(api.admin);
  await w.item('A');
  await w.location('B');
});
afterAll(() => api.close());

const headers = () => ({ authorization: `Bearer ${w.token}`, 'content-type': 'application/json' });
const post = (body) => fetch(`${api.url}/graphql`, { method: 'POST', headers: headers(), body });
const asking = (query, variables) => JSON.stringify({ query, variables });
const CREATE =
  'mutation ($name: String!, $data: JSON) { createItem(input: { sku: "X", name: $name, data: $data }) { item { id } } }';
const doubling = Array.from({ length: 40 }, (_, n) => `fragment F${n} on Item { ...F${n + 1} ...F${n + 1} }`).join(' ');

test.each([
  ['no JSON', '{"query', 'not valid JSON'],
  ['no body', '', 'cannot be empty'],
  ['a batch', '[]', 'must be a JSON object'],
  ['no query', '{}', 'query: must be a GraphQL document'],
  ['bad syntax', asking('{ me {'), 'Syntax Error'],
  ['an unknown field', asking('{ me { nmae } }'), 'Did you mean "name"'],
  ['a missing variable', asking(CREATE), '"$name" of required type'],
  ['two operations', asking('query A { me { id } } query B { me { id } }'), 'operationName'],
  ['a NUL', asking(CREATE, { name: 'a\0b' }), 'NUL'],
  ['an escaped NUL', asking('{ item(sku: "\\u0000") { id } }'), 'NUL'],
  [
    'deep data',
    `{"query":${JSON.stringify(CREATE)},"variables":{"name":"X","data":${'['.repeat(50_000)}${']'.repeat(50_000)}}}`,
    'levels deep',
  ],
  [
    'a deep query',
    asking(`{ location(code: "B") { ${'parent { '.repeat(11)} id ${'}'.repeat(11)} } }`),
    'more than 12 levels',
  ],
  [
    'a deep query behind an interface',
    asking(
      `{ item(sku: "A") { ... on Entity { ${'attachments { ... on Entity { '.repeat(12)} id ${'}}'.repeat(12)} } } }`,
    ),
    /costs more than|more than 12 levels/,
  ],
  ['a very deep query', asking(`${'{a'.repeat(6000)}${'}'.repeat(6000)}`), /nested too deeply|limit is 1000/],
  ['many fields', asking(`{ me { ${'id '.repeat(1001)} } }`), 'limit is 1000'],
  ['a costly query', asking('{ locations(first: 500) { nodes { contents(first: 500) { sku } } } }'), 'costs more than'],
  [
    'a costly variable',
    asking('query ($n: Int = 500) { locations(first: $n) { nodes { contents(first: $n) { sku } } } }'),
    'costs more than',
  ],
  [
    'fragments that double',
    asking(`{ item(sku: "A") { ...F0 } } ${doubling} fragment F40 on Item { id }`),
    'costs more than',
  ],
  ['a subscription without a stream', asking('subscription { workChanged { key } }'), 'text/event-stream'],
])('%s is refused with the cause', async (_name, body, reason) => {
  const { errors } = await (await post(body)).json();
  expect(errors[0]).toMatchObject({
    message: expect.stringMatching(reason instanceof RegExp ? reason : /./),
    extensions: { code: 'BAD_USER_INPUT' },
  });
  if (typeof reason === 'string') expect(errors[0].message).toContain(reason);
  expect(await w.run('items', {}, '{ totalCount }')).toEqual({ totalCount: 1 });
});

test('a body over the limit is refused before it is sent', async () => {
  const response = await new Promise((resolve, reject) => {
    const options = { method: 'POST', headers: { ...headers(), 'content-length': 2 ** 20 + 1 } };
    httpRequest(`${api.url}/graphql`, options, resolve).on('error', reject).flushHeaders();
  });
  expect([response.statusCode, (await response.toArray()).join('')]).toEqual([
    413,
    expect.stringContaining('at most 1048576 bytes'),
  ]);
});

test('a damaged request never gets an internal error', async () => {
  const body = asking(
    'query ($w: ItemWhere) { items(first: 2, where: $w, orderBy: [{ dataPath: "/a/0" }]) { nodes { sku data } } }',
    {
      w: { or: [{ data: [{ path: '/a', gt: 1.5 }] }, { createdAt: { lt: '2028-01-01T00:00:00Z' } }] },
    },
  );
  const damage = fc.tuple(
    fc.nat(body.length),
    fc.nat(4),
    fc.constantFrom('', '"', '{', '9', '-', 'e999', 'null', '\\', '[', '$', '~', '/'),
  );
  const property = fc.asyncProperty(damage, async ([at, length, text]) => {
    const reply = await (await post(body.slice(0, at) + text + body.slice(at + length))).json();
    for (const error of reply.errors ?? []) expect(error.extensions.code).toBe('BAD_USER_INPUT');
  });
  await fc.assert(property, { seed: 6, numRuns: 200 });
});

test('introspection is within the limits', async () => {
  expect((await w.call(getIntrospectionQuery())).__schema.types.length).toBeGreaterThan(100);
});

test('an Idempotency-Key covers each mutation of a request, for one user, and only what succeeded', async () => {
  const key = { 'idempotency-key': 'one' };
  const receive = (sku) => `receiveStock(input: { sku: "${sku}", location: "B", quantity: 1 }) { stock { onHand } }`;
  const both = `mutation { first: ${receive('A')} second: ${receive('LATE')} }`;
  await expect(w.call(both, {}, key)).rejects.toMatchObject({ code: 'NOT_FOUND' });
  await w.item('LATE');
  const replies = await Promise.all([1, 2, 3].map(() => w.call(both, {}, key)));
  expect(replies).toEqual(Array(3).fill({ first: { stock: { onHand: '1' } }, second: { stock: { onHand: '1' } } }));
  await expect(w.change('createLocation', { code: 'C' }, '{ id }', key)).rejects.toMatchObject(
    refusal('CONFLICT', 'different request'),
  );
  await (await w.addUser(['writer'])).call(both, {}, key);
  expect((await w.stock('A')).onHand).toBe('2');

  await forgetOldIdempotencyKeys(api.database);
  await w.call(both, {}, key);
  expect((await w.stock('A')).onHand).toBe('2');
  await api.database.db.updateTable('idempotencyKeys').set({ createdAt: '2000-01-01' }).execute();
  await forgetOldIdempotencyKeys(api.database);
  expect(await api.database.db.selectFrom('idempotencyKeys').selectAll().execute()).toEqual([]);
});

test('a list costs the same number of queries for 2 rows as for 8', async () => {
  for (let index = 0; index < 8; index++) {
    const [sku, location] = [`S${index}`, `L${index}`];
    const lines = [{ sku, quantity: 1 }];
    await w.item(sku);
    await w.location(location, { parent: 'B' });
    await w.receive(sku, location, 5, { lot: 'L' });
    for (const party of ['Customer', 'Supplier']) await w.change(`create${party}`, { code: sku, name: sku });
    await w.allocate((await w.change('createOrder', { reference: sku, customer: sku, lines }, '{ id }')).id);
    await w.change('createInboundDelivery', { reference: sku, supplier: sku, lines });
    await w.change('createReplenishmentOrder', { sku, location, quantity: 1 });
  }
  const item = 'item { stock { onHand } attachments { name } }';
  for (const [list, fields] of Object.entries({
    orders: `customer { name } lines { ${item} } picks { ${item} } movements { id }`,
    inboundDeliveries: `supplier { name } lines { ${item} }`,
    replenishmentOrders: `${item} picks { id } locationDetails { parent { code } }`,
    locations: `parent { code } childCount contents { ${item} }`,
    ledger: `user { name } ${item} locationDetails { code }`,
    lots: `stock { onHand } ${item}`,
    balances: item,
  })) {
    const counts = [];
    for (const last of [2, 8]) {
      queries = [];
      expect(await w.list(list, { last }, `{ ${fields} }`)).toHaveLength(last);
      counts.push(queries.length);
    }
    expect.soft(counts[1], list).toBe(counts[0]);
  }
});
