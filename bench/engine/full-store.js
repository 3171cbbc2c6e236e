// An engine that stores a million open workflows, beside an empty one.
// Usage: npm run build && node bench/engine/full-store.js [WORKFLOWS [FILE]]
// A FILE is filled if it is missing, and kept for another run.
import { randomUUID } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { startEngine } from '../../dist/engine/index.js';
import { timer } from '../../test/engine/support/script.js';
import { scratchFolder } from '../../test/support/processes.js';
import { collector, printRatios } from '../figures.js';
import { CONCURRENCY, connectLoad } from './load.js';
import { startServer } from './servers.js';

const STORED = Number(process.argv[2] ?? 1_000_000);
const FILLERS = 2000;
const STARTS = 5;
const ROUNDS = 5;
const ROUND_MS = 8000;

/** Each has run its first task and sleeps on a timer. */
async function fill(db) {
  const engine = await startEngine({ db, port: false });
  const names = { namespace: 'default', workflowType: { name: 'sleeper' }, taskQueue: { name: 'sleepers' } };
  let begun = 0;
  const loop = async () => {
    while (begun++ < STORED) {
      const started = await engine.call('startWorkflowExecution', {
        ...names,
        workflowId: randomUUID(),
        requestEagerExecution: true,
      });
      const { taskToken } = started.eagerWorkflowTask;
      await engine.call('respondWorkflowTaskCompleted', { ...names, taskToken, commands: [timer('nap', 30 * 86_400)] });
    }
  };
  await Promise.all(Array.from({ length: FILLERS }, loop));
  await engine.close();
}

const folder = scratchFolder();
const { samples, note } = collector();
const files = { full: process.argv[3] ?? join(folder.path, 'full.db'), empty: join(folder.path, 'empty.db') };
if (!existsSync(files.full)) await fill(files.full);
console.log(`${STORED} open workflows take ${Math.round(statSync(files.full).size / 2 ** 20)} MB on disk.`);

const sides = [];
for (let round = 1; round <= STARTS; round++) {
  for (const [name, db] of Object.entries(files)) {
    const server = await startServer('Waybill', db);
    note(name, 'ms until ready', server.readyMs);
    if (round < STARTS) await server.stop();
    else sides.push({ name, server });
  }
}
for (const side of sides) {
  side.load = await connectLoad(side.server);
  await side.load.many(2 * ROUND_MS);
}
for (let round = 0; round < ROUNDS; round++) {
  for (const { name, server, load } of sides) {
    const { perSecond, cpuMs } = await load.many(ROUND_MS);
    note(name, `workflows/s, ${CONCURRENCY} at a time`, perSecond);
    note(name, 'server CPU, ms a workflow', cpuMs);
    note(name, 'MB under load', server.memoryMb());
  }
}
for (const { server, load } of sides) {
  await load.close();
  await server.stop();
}
folder.remove();
printRatios(samples);
