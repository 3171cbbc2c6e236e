import { CompiledQuery } from 'kysely';
import { expect, test } from 'vitest';
import { DIALECT } from '../support/database.js';
import { useWarehouse } from '../support/warehouse.js';

let w;
let api;
let queries = [];
useWarehouse((warehouse, server) => ([w, api] = [warehouse, server]), { onQuery: (text) => queries.push(text) });

test("the floor's operations and the ledger's filters read no more than their own rows", async () => {
  await w.change('createReplenishmentRule', { sku: 'A', location: 'B2', minimum: 1, maximum: 2 });
  await w.change('createDataType', { name: 'goods', entity: 'Item', schema: {}, unique: ['/erp'] });
  queries = [];
  await w.list('items', { where: { dataType: { eq: 'goods' }, data: [{ path: '/erp', eq: 7 }] } }, '{ id }');
  await w.receive('A', 'B1', 5, { lot: 'L' });
  await w.change('moveStock', { sku: 'A', from: 'B1', to: 'B2', quantity: 1 });
  await w.stock('A', 'B1');
  const { id, picks } = await w.allocated(['A', 2]);
  await w.execute(picks[0].id);
  await w.change('shipOrder', id);
  const count = await w.change('createStockCount', { location: 'B1' }, '{ id }');
  await w.change('completeStockCount', { id: (await w.change('startStockCount', count.id, '{ id }')).id, lines: [] });
  await w.run('location', { code: 'B2' }, '{ childCount contents { sku } attachments { id } }');
  for (const field of ['sku', 'location', 'lot', 'lotId', 'serial', 'documentId'])
    await w.list('ledger', { where: { [field]: { eq: 'x' } } }, '{ id }');
  for (const field of ['sku', 'location']) await w.list('balances', { where: { [field]: { eq: 'x' } } }, '{ id }');
  for (const list of ['ledger', 'balances']) await w.list(list, { where: { within: 'B1' } }, '{ id }');
  const selects = new Set(queries.filter((text) => text.startsWith('select')));
  expect(selects.size).toBeGreaterThan(30);

  // PostgreSQL rightly scans tables this small. SQLite's statistics are fixed, so it plans now as it always will.
  for (const text of DIALECT === 'sqlite' ? selects : []) {
    const parameters = Array.from(text.matchAll(/\?/g), () => '1');
    const { rows } = await api.database.db.executeQuery(CompiledQuery.raw(`explain query plan ${text}`, parameters));
    const wide = rows
      .map((row) => row.detail)
      // A tenant has few sites, and only the first is read.
      .filter((step) => !step.startsWith('SEARCH sites '))
      .filter((step) => /^SCAN (?!grouped|\(subquery)|\((tenant_id|status)=\?\)/.test(step));
    expect.soft(wide, text).toEqual([]);
  }
});
