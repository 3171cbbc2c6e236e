import { afterEach, beforeEach, expect, test } from 'vitest';
import { openSteppedEngine, START_MS } from '../support/stepped-engine.js';

let engine, alarms, faulty;

/** The keys of the alarms whose ringing was committed. */
const rung = () =>
  engine
    .store()
    .all('SELECT key FROM rung ORDER BY key')
    .map(({ key }) => key);

async function setAlarms(count) {
  for (let key = 1; key <= count; key++) alarms.set('test', key, START_MS + 1000);
  await engine.store().durable();
}

beforeEach(async () => {
  engine = await openSteppedEngine();
  alarms = engine.alarms();
  engine.store().database.exec('CREATE TABLE rung (key INTEGER)');
  alarms.on('test', (key) => {
    engine.store().run('INSERT INTO rung VALUES (?)', key);
    if (faulty.includes(key)) throw new Error(`Alarm ${key} is broken.`);
  });
});

afterEach(() => engine.close());

test('alarms that throw in turn are each put back alone, and ring once they can', async () => {
  faulty = [2, 3];
  await setAlarms(4);
  await engine.pass(5000);
  expect(rung()).toEqual([1, 4]);

  faulty = [2];
  await engine.pass(15_000);
  expect(rung()).toEqual([1, 3, 4]);
  faulty = [];
  await engine.pass(15_000);
  expect(rung()).toEqual([1, 2, 3, 4]);
});

test('any number of broken alarms holds up no other', async () => {
  const keys = Array.from({ length: 300 }, (_, index) => index + 1);
  faulty = keys.filter((key) => key % 3 !== 0);
  await setAlarms(keys.length);
  await engine.pass(1000);
  expect(rung()).toEqual(keys.filter((key) => key % 3 === 0));
});
