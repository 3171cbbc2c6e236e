import { expect, test } from 'vitest';
import { refusal, useWarehouse } from '../support/warehouse.js';

let w;
useWarehouse((warehouse) => (w = warehouse));

const SSCC = '095212340000000037';
const container = (code, parent, more) => w.location(code, { kind: 'CONTAINER', parent, ...more });
const move = (code, to) => w.change('moveContainer', { container: code, to });
const read = (code) => w.run('location', { code }, '{ slot isEmpty }');
const onHand = async (location) => (await w.stock('A', location)).onHand;
const codes = async (name, args) => (await w.run(name, args, '{ code }')).map(({ code }) => code);

test('a box keeps its goods on a pallet and off it, and a pallet that holds only a box is not empty', async () => {
  await w.location('DOCK', { kind: 'DOCK' });
  await container('P1', 'B1');
  await container('BOX', 'B2');
  await w.receive('A', 'BOX', 4);
  await move('BOX', 'P1');
  await move('P1', 'DOCK');
  expect([await read('P1'), await read('BOX'), await read('B1')]).toEqual([
    { slot: 'DOCK', isEmpty: false },
    { slot: 'DOCK', isEmpty: false },
    { slot: null, isEmpty: true },
  ]);
  expect([await onHand('DOCK'), await onHand('BOX')]).toEqual(['4', '4']);
  await move('BOX', 'B2');
  expect([(await read('P1')).isEmpty, await onHand('BOX')]).toEqual([true, '4']);
});

test('a container is found and moved by its SSCC, however that is scanned', async () => {
  await container('P1', 'B1', { sscc: SSCC });
  for (const code of [SSCC, `00${SSCC}`, `(00)${SSCC}`, `]C100${SSCC}`]) {
    expect(await w.run('scan', { code }, '{ sscc location { code } }'), code).toEqual({
      sscc: SSCC,
      location: { code: 'P1' },
    });
  }
  await move(SSCC, 'B2');
  expect((await read('P1')).slot).toBe('B2');
});

test('an SSCC is well formed, names one container, and stays with it', async () => {
  const { id } = await container('P1', 'B1', { sscc: SSCC });
  await expect(container('P2', 'B1', { sscc: '095212340000000038' })).rejects.toThrow('should end in 7');
  await expect(container('P2', 'B1', { sscc: `00${SSCC}` })).rejects.toThrow('must be 18 digits');
  await expect(container('P2', 'B1', { sscc: SSCC })).rejects.toMatchObject(refusal('CONFLICT', '"P1" has the SSCC'));
  await expect(w.location(SSCC)).rejects.toThrow('"P1" has the SSCC');
  await expect(w.location('B3', { sscc: '095212340000000020' })).rejects.toThrow('Only a CONTAINER');
  await expect(w.change('updateLocation', { id, sscc: '095212340000000020' })).rejects.toThrow('cannot be changed');
  await w.change('deleteLocation', id);
  await container('P2', 'B1', { sscc: SSCC });
  await expect(w.change('restoreLocation', id)).rejects.toThrow('"P2" has the SSCC');
});

test('the SSCCs that are made count up, are never made twice, and scan', async () => {
  async function assign(code, more) {
    await container(code, 'B1');
    return await w.change('assignSscc', { container: code, companyPrefix: '9521234', ...more }, '{ id sscc }');
  }
  await assign('P1');
  const second = await assign('P2');
  await w.change('deleteLocation', second.id);
  const made = [second, await assign('P3'), await assign('P4', { extensionDigit: 3 })].map(({ sscc }) => sscc);
  expect(made).toEqual(['095212340000000020', SSCC, '395212340000000014']);
  expect(await w.change('assignSscc', { container: 'P3', companyPrefix: '9521234' }, '{ sscc }')).toEqual({
    sscc: SSCC,
  });
  expect(await w.run('scan', { code: `00${made[2]}` }, '{ location { code } }')).toEqual({ location: { code: 'P4' } });

  await container('LAST', 'B1', { sscc: '195212345678999994' });
  await expect(assign('P5', { companyPrefix: '952123456789', extensionDigit: 1 })).rejects.toThrow('used up');
});

test('a slot takes no more containers than its capacity, and put-away suggests those with room', async () => {
  await w.location('R1', { capacity: 1, role: 'RESERVE' });
  await w.location('R2', { capacity: 2, role: 'RESERVE' });
  await w.location('HELD', { capacity: 5, role: 'HOLD' });
  await w.location('HALL', { kind: 'AREA' });
  await w.receive('A', 'B1', 1);
  await w.receive('A', 'HALL', 1);
  for (const code of ['P1', 'P2']) await container(code);
  expect(await codes('putAwaySlots', { container: 'P1' })).toEqual(['R1', 'R2', 'B2']);
  expect(await codes('putAwayLocations', { sku: 'A' })).toEqual(['B1', 'B2']);

  await move('P1', 'R1');
  await move('P1', 'R1');
  await container('BOX', 'P1');
  const full = refusal('CONFLICT', '"R1" is full: it has room for 1 container.');
  await expect(move('P2', 'R1')).rejects.toMatchObject(full);
  await expect(container('P3', 'R1')).rejects.toMatchObject(full);
  expect(await codes('putAwaySlots', { container: 'P2' })).toEqual(['R2', 'B2']);
  await move('P1', 'R2');
  await move('P2', 'R1');
});
