import { text } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { apiCaller } from '../support/api.js';
import { refusal, setTime, useWarehouse, warehouseOf } from '../support/warehouse.js';

let w, api;
useWarehouse((warehouse, server) => ([w, api] = [warehouse, server]));

const RECEIPT = { sku: 'A', location: 'B1', quantity: 2 };
const receiveFor = (caller, id, more) =>
  warehouseOf(caller).run('receiveStock', { input: RECEIPT }, undefined, { 'waybill-on-behalf-of': id, ...more });

async function download(path, caller = w) {
  const response = await fetch(`${api.url}/export/${path}`, { headers: { authorization: `Bearer ${caller.token}` } });
  return response.ok
    ? parse(await text(response.body), { bom: true, columns: true })
    : (await response.json()).errors[0];
}

test("a worker's token names the person behind a booking, and no other writer's can", async () => {
  const [writer, ada] = [await w.addUser(['writer']), await w.addUser(['picker'], '=Ada')];
  const { token } = await w.run('createWorkerToken', { input: { userId: writer.id } }, '{ token }');
  const worker = apiCaller(api.url, token);
  const stranger = await api.admin.addUser([]);
  await expect(receiveFor(writer, ada.id)).rejects.toMatchObject(refusal('FORBIDDEN', 'createWorkerToken'));
  await expect(receiveFor(worker, stranger.id)).rejects.toMatchObject(refusal('NOT_FOUND', 'no user'));
  await w.change('deleteUser', ada.id);
  const key = { 'idempotency-key': 'receipt' };
  await receiveFor(worker, ada.id, key);
  await expect(receiveFor(worker, writer.id, key)).rejects.toMatchObject(refusal('CONFLICT'));
  await warehouseOf(writer).change('adjustStock', { ...RECEIPT, quantity: '-0.5', reason: '-broken' });

  expect(await w.list('ledger', {}, '{ actor onBehalfOf user { name } }')).toEqual([
    { actor: writer.id, onBehalfOf: ada.id, user: { name: '=Ada' } },
    { actor: writer.id, onBehalfOf: null, user: { name: 'writer' } },
  ]);
  expect(await w.list('ledger', { where: { onBehalfOf: { eq: ada.id } } }, '{ kind }')).toEqual([{ kind: 'RECEIVE' }]);
  expect(await download('ledger')).toMatchObject([
    { kind: 'RECEIVE', sku: 'A', location: 'B1', quantity: '2', user: "'=Ada", actor: writer.id, on_behalf_of: ada.id },
    { kind: 'ADJUST', quantity: '-0.5', reason: "'-broken", user: 'writer', on_behalf_of: '' },
  ]);
  expect(await download('ledger', api.admin)).toEqual([]);
});

test("the ledger is exported by the warehouse's days, a page at a time", async () => {
  await w.change('updateTenant', { timeZone: 'Asia/Kathmandu' });
  await w.item('S', { tracksSerials: true });
  const serials = Array.from({ length: 501 }, (_, index) => `s${index}`);
  setTime('2028-02-29T18:14:59.999Z');
  await w.receive('A', 'B1', 1);
  setTime('2028-02-29T18:15:00Z');
  await w.receive('S', 'B1', serials.length, { serials });
  setTime('2028-03-01T18:15:00Z');
  await w.receive('A', 'B1', 3);
  expect((await download('ledger?from=2028-03-01&to=2028-03-01')).map(({ serial }) => serial)).toEqual(serials);
  expect(await download('ledger?to=2028-02-29')).toMatchObject([{ quantity: '1' }]);
  expect(await download('ledger?from=2028-03-02&to=9999-12-31')).toMatchObject([{ quantity: '3' }]);
  expect((await download('ledger?from=March')).message).toContain('from: must be a date');
  expect((await download('stock?from=2028-03-01')).message).toContain('Only the ledger');
});
