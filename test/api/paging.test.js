import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startTestApi } from '../support/api.js';
import { warehouseOf } from '../support/warehouse.js';

const NAMES = ['b', 'B', 'ä', '100%', "o'neil", 'a_b', 'b'];
const PAGE =
  '{ totalCount edges { cursor node { code } } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } }';
const rows = Array.from({ length: 17 }, (_, index) => ({
  code: `C${index}`,
  name: NAMES[index % NAMES.length],
  email: index % 3 ? `e${index % 4}` : null,
  data: index % 5 ? { rank: (index % 4) / 10 } : null,
}));

let api;
let w;
beforeAll(async () => {
  api = await startTestApi();
  w = warehouseOf(api.admin);
  for (const row of rows) await w.change('createCustomer', row);
});
afterAll(() => api.close());

const codes = async (args) => (await w.list('customers', args, '{ code }')).map((customer) => customer.code);
const codesWhere = (matches) => rows.filter(matches).map((row) => row.code);

function sorted(orderBy) {
  const compare = (left, right) =>
    left === right ? 0 : left === null ? 1 : right === null ? -1 : left < right ? -1 : 1;
  const valueOf = (row, { field, dataPath }) =>
    dataPath ? (row.data?.rank ?? null) : field ? row[field] : rows.indexOf(row);
  const orders = [...orderBy, { direction: orderBy.at(-1)?.direction }];
  const byOrder = (left, right) =>
    orders
      .map((order) => compare(valueOf(left, order), valueOf(right, order)) * (order.direction === 'DESC' ? -1 : 1))
      .find(Boolean);
  return rows.toSorted(byOrder).map((row) => row.code);
}

test('pages in either direction and any order give each row once, in order', async () => {
  const order = fc
    .tuple(
      fc.constantFrom({ field: 'name' }, { field: 'email' }, { dataPath: '/rank' }, {}),
      fc.constantFrom('ASC', 'DESC'),
    )
    .map(([key, direction]) => ({ ...key, direction }));
  const property = fc.asyncProperty(
    fc.array(order, { maxLength: 3 }),
    fc.integer({ min: 2, max: 9 }),
    fc.boolean(),
    async (orderBy, size, forwards) => {
      const seen = [];
      for (let cursor = null, more = true; more;) {
        const position = forwards ? { first: size, after: cursor } : { last: size, before: cursor };
        const { totalCount, edges, pageInfo } = await w.run('customers', { orderBy, ...position }, PAGE);
        expect([totalCount, forwards ? pageInfo.hasPreviousPage : pageInfo.hasNextPage]).toEqual([
          rows.length,
          cursor !== null,
        ]);
        seen[forwards ? 'push' : 'unshift'](...edges.map((edge) => edge.node.code));
        [cursor, more] = forwards
          ? [pageInfo.endCursor, pageInfo.hasNextPage]
          : [pageInfo.startCursor, pageInfo.hasPreviousPage];
      }
      expect(seen).toEqual(sorted(orderBy));
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 30 });
});

test('filters combine, take text as text, and treat a missing value as different from any', async () => {
  for (const [where, matches] of [
    [{ name: { eq: "o'neil" } }, (row) => row.name === "o'neil"],
    [{ name: { contains: '%' } }, (row) => row.name === '100%'],
    [{ name: { contains: 'Ä' } }, (row) => row.name === 'ä'],
    [{ name: { startsWith: 'a_' } }, (row) => row.name === 'a_b'],
    [{ name: { in: [] } }, () => false],
    [{ email: { ne: 'e1' } }, (row) => row.email !== 'e1'],
    [{ not: { email: { in: ['e1', 'e2'] } } }, (row) => !['e1', 'e2'].includes(row.email)],
    [{ or: [{ email: { isNull: true } }, { name: { gte: 'b', lt: 'c' } }] }, (row) => !row.email || row.name === 'b'],
    [{ createdAt: { lt: '2020-01-01T01:00:00+01:00' } }, () => false],
  ]) {
    expect(await codes({ where }), JSON.stringify(where)).toEqual(codesWhere(matches));
    expect(await w.run('customers', { where, first: 0 }, '{ totalCount }')).toEqual({
      totalCount: codesWhere(matches).length,
    });
  }
  expect(await codes({ search: 'NEIL c1' })).toEqual(['C11']);
});

test('a page that cannot be given is refused', async () => {
  const { endCursor } = (await w.run('customers', { first: 1 }, PAGE)).pageInfo;
  const many = { or: Array.from({ length: 4 }, () => ({ code: { in: Array(200).fill('x') } })) };
  for (const [args, reason] of [
    [{ after: 'nonsense' }, 'cursor'],
    [{ after: endCursor, orderBy: [{ field: 'name' }] }, 'cursor'],
    [{ first: 501 }, '0 to 500'],
    [{ first: -1 }, '0 to 500'],
    [{ first: 1, last: 1 }, 'not both'],
    [{ where: many }, 'at most 500 comparisons'],
    [{ orderBy: [{ dataPath: 'rank' }] }, 'JSON Pointer'],
  ]) {
    await expect(codes(args)).rejects.toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining(reason),
    });
  }
});
