// The engine beside `temporal server start-dev`, with the same official worker, in alternating rounds.
// Usage: npm run bench (Linux, with `temporal` on PATH)
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratchFolder } from '../../test/support/processes.js';
import { collector, printRatios } from '../figures.js';
import { CONCURRENCY, connectLoad } from './load.js';
import { startServer } from './servers.js';

const NAMES = ['Waybill', 'Temporal'];
const STARTS = 5;
const ROUNDS = 3;
const ROUND_MS = 8000;
const WARM_UP_MS = 10_000;
const SINGLE_RUNS = 20;
const IDLE_MS = 2000;

const folder = scratchFolder();
const { samples, note } = collector();
const start = (name) => startServer(name, join(folder.path, `${name}.db`));

for (let round = 0; round < STARTS; round++) {
  for (const name of NAMES) {
    const server = await start(name);
    await sleep(IDLE_MS);
    note(name, 'ms until ready', server.readyMs);
    note(name, 'MB when idle', server.memoryMb());
    await server.stop();
  }
}

const sides = [];
for (const name of NAMES) {
  const server = await start(name);
  const load = await connectLoad(server);
  await load.many(WARM_UP_MS);
  sides.push({ name, server, load });
}
for (let round = 0; round < ROUNDS; round++) {
  for (const { name, load } of sides) {
    const { perSecond, cpuMs } = await load.many(ROUND_MS);
    note(name, `workflows/s, ${CONCURRENCY} at a time`, perSecond);
    note(name, 'server CPU, ms a workflow', cpuMs);
    await sleep(IDLE_MS);
    for (let run = 0; run < SINGLE_RUNS; run++) note(name, 'ms for one workflow alone', await load.one());
  }
}
for (const { server, load } of sides) {
  await load.close();
  await server.stop();
}
folder.remove();
printRatios(samples);
