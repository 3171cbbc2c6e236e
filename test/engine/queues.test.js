import { Connection } from '@temporalio/client';
import { afterAll, beforeAll, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { ENGINE_SETTINGS, SCENARIOS } from './queues/scenarios.js';

let engine;
let connection;

beforeAll(async () => {
  engine = await startEngine({ port: 0, dynamicConfig: ENGINE_SETTINGS });
  connection = await Connection.connect({ address: engine.address });
});

afterAll(async () => {
  await connection.close();
  await engine.close();
});

test.concurrent.each(SCENARIOS)('%s', (_, run) => run(connection));
