import { expect, test } from 'vitest';
import { refusal, useWarehouse, warehouseOf } from '../support/warehouse.js';

let w;
let api;
useWarehouse((warehouse, server) => ([w, api] = [warehouse, server]));

const SITE = '{ site { code } }';
const siteOf = async (code) => (await w.run('location', { code }, SITE)).site.code;
const lines = [{ sku: 'A', quantity: 4 }];

/** Where the picks of a new order at the site go. */
async function stagingAt(site, reference) {
  const { id } = await w.change('createOrder', { reference, site, lines }, '{ id }');
  return (await w.change('allocateOrder', { id }, '{ picks { to } }')).picks[0].to;
}

test('what names no site is at the first, and a location is at the site of its parent', async () => {
  await w.change('createSite', { code: 'SOUTH' });
  await w.location('HALL', { site: 'SOUTH', kind: 'AREA' });
  await w.location('S1', { parent: 'HALL' });
  expect([await siteOf('B1'), await siteOf('S1')]).toEqual(['MAIN', 'SOUTH']);
  expect(await w.change('createOrder', { reference: 'O', lines }, SITE)).toEqual({ site: { code: 'MAIN' } });
  expect(await w.change('createInboundDelivery', { reference: 'D', location: 'S1', lines }, SITE)).toEqual({
    site: { code: 'SOUTH' },
  });
});

test('a site that is created before anything else is the first, and no other is made', async () => {
  w = warehouseOf(await api.admin.addTenant('planned'));
  await w.change('createSite', { code: 'NORTH', crossAisles: [30, 0, 12.5, 30] });
  await w.location('N1', { x: 1.5, y: 2 });
  expect(await w.list('sites', {}, '{ code crossAisles }')).toEqual([{ code: 'NORTH', crossAisles: [0, 12.5, 30] }]);
  expect(await w.run('location', { code: 'N1' }, '{ x y site { code } }')).toEqual({
    x: 1.5,
    y: 2,
    site: { code: 'NORTH' },
  });
});

test('nothing spans two sites, and a site that is in use stays', async () => {
  const south = await w.change('createSite', { code: 'SOUTH' }, '{ id }');
  const { id } = await w.location('S1', { site: 'SOUTH' });
  const elsewhere = refusal('BAD_USER_INPUT', 'is at the site');
  await expect(w.location('S2', { site: 'SOUTH', parent: 'B1' })).rejects.toMatchObject(elsewhere);
  await expect(w.change('updateLocation', { id, parent: 'B1' })).rejects.toMatchObject(elsewhere);
  await expect(
    w.change('createInboundDelivery', { reference: 'D', site: 'SOUTH', location: 'B1', lines }),
  ).rejects.toMatchObject(elsewhere);
  await expect(w.location('S2', { site: 'WEST' })).rejects.toMatchObject(refusal('NOT_FOUND', 'no site "WEST"'));
  await expect(w.change('deleteSite', south.id)).rejects.toThrow('it has locations');
  const main = await w.run('site', { code: 'MAIN' }, '{ id }');
  await expect(w.change('deleteSite', main.id)).rejects.toThrow('it is the first site');
});

test('each site has its own staging', async () => {
  for (const code of ['SOUTH', 'WEST']) {
    await w.change('createSite', { code });
    await w.location(`${code}-1`, { site: code });
    await w.receive('A', `${code}-1`, 10);
  }
  await w.receive('A', 'B1', 10);
  await w.location('WEST-OUT', { site: 'WEST', kind: 'STAGING' });
  await w.location('OTHER-OUT', { kind: 'STAGING' });
  expect([await stagingAt('SOUTH', '1'), await stagingAt('WEST', '2'), await stagingAt(null, '3')]).toEqual([
    'STAGING-SOUTH',
    'WEST-OUT',
    'STAGING',
  ]);
});

test('the strictest role above a location says what it feeds', async () => {
  const feeds = (code) => w.run('location', { code }, '{ role allocatable feedsRefills }');
  const { id } = await w.location('RACK', { kind: 'AREA', pickable: false });
  await w.location('R1', { parent: 'RACK' });
  expect(await feeds('RACK')).toEqual({ role: 'RESERVE', allocatable: false, feedsRefills: true });
  expect(await feeds('R1')).toEqual({ role: 'PICK_FACE', allocatable: false, feedsRefills: true });
  await w.change('updateLocation', { id, role: 'HOLD' });
  await w.change('updateLocation', { id, pickable: false });
  expect(await feeds('R1')).toMatchObject({ allocatable: false, feedsRefills: false });
  await w.change('updateLocation', { id, pickable: true });
  expect(await feeds('R1')).toMatchObject({ allocatable: true, feedsRefills: true });
  await expect(w.location('X', { role: 'HOLD', pickable: true })).rejects.toThrow('contradicts');
});

async function addSouth() {
  await w.change('createSite', { code: 'SOUTH' });
  await w.location('S1', { site: 'SOUTH' });
}
const onHand = async (location) => (await w.stock('A', location)).onHand;

test('a container is in transit until it is scanned at the other site', async () => {
  await addSouth();
  await w.location('P1', { kind: 'CONTAINER', parent: 'B1' });
  await w.location('BOX', { kind: 'CONTAINER', parent: 'P1' });
  await w.receive('A', 'BOX', 9);
  const move = (to) => w.change('moveContainer', { container: 'P1', to });
  const send = (site) => w.change('sendContainer', { container: 'P1', site });
  await expect(move('S1')).rejects.toThrow('Send the goods to that site first');
  await expect(send('MAIN')).rejects.toThrow('belongs to the site "MAIN" already');
  const planned = await w.run(
    'planMovement',
    { input: { sku: 'A', from: 'BOX', to: 'B2', quantity: 1 } },
    '{ movements { id } }',
  );
  await expect(send('SOUTH')).rejects.toMatchObject(refusal('CONFLICT', 'a planned TRANSFER movement'));
  expect(await siteOf('BOX')).toBe('MAIN');
  await w.change('cancelMovement', { id: planned.movements[0].id });

  await send('SOUTH');
  const box = () => w.run('location', { code: 'BOX' }, '{ slot allocatable site { code } }');
  expect(await box()).toEqual({ slot: 'TRANSIT-SOUTH', allocatable: false, site: { code: 'SOUTH' } });
  await expect(move('B1')).rejects.toThrow('"B1" is at the site "MAIN"');
  await move('S1');
  expect(await box()).toMatchObject({ slot: 'S1', allocatable: true });
});

test('what was sent and did not arrive stays in transit until it is written off', async () => {
  await addSouth();
  await w.receive('A', 'B1', 10);
  const goods = { sku: 'A', from: 'B1', quantity: 9 };
  await expect(w.change('moveStock', { ...goods, to: 'S1' })).rejects.toThrow('Send the goods to that site first');
  await w.change('sendStock', { ...goods, site: 'SOUTH' });
  await w.change('moveStock', { sku: 'A', from: 'TRANSIT-SOUTH', to: 'S1', quantity: 7 });
  expect([await onHand('B1'), await onHand('TRANSIT-SOUTH'), await onHand('S1')]).toEqual(['1', '2', '7']);
  await w.change('adjustStock', { sku: 'A', location: 'TRANSIT-SOUTH', quantity: -2, reason: 'Lost on the road' });
  expect(await onHand()).toBe('8');
});

test("put-away suggests only a site's own bins", async () => {
  await addSouth();
  const suggested = async (site) =>
    (await w.run('putAwayLocations', { sku: 'A', site }, '{ code }')).map(({ code }) => code);
  expect([await suggested(), await suggested('SOUTH')]).toEqual([['B1', 'B2'], ['S1']]);
});

test('a person of one site is offered its work, and work of no site', async () => {
  await addSouth();
  for (const [workflowId, site, priority] of [
    ['main', 'MAIN', 1],
    ['anywhere', null, 2],
    ['south', 'SOUTH', 3],
  ]) {
    const input = { workflowId, workflowName: 'Any', runId: 'run', title: workflowId, role: 'picker', site, priority };
    await w.run('reportWork', { input }, '');
  }
  const person = warehouseOf(await w.addUser(['picker']));
  const offered = async () => (await person.run('availableWork', {}, '{ title }')).map(({ title }) => title);
  expect(await offered()).toEqual(['main', 'anywhere', 'south']);
  expect(await w.change('updateUser', { id: person.id, site: 'SOUTH' }, SITE)).toEqual({ site: { code: 'SOUTH' } });
  expect(await offered()).toEqual(['anywhere', 'south']);
  await expect(person.run('claimWork', { workflowId: 'main' })).rejects.toMatchObject(
    refusal('FORBIDDEN', 'at another site'),
  );
  await expect(w.change('updateUser', { id: person.id, site: 'WEST' })).rejects.toMatchObject({ code: 'NOT_FOUND' });
});
