// The engine's memory, minute by minute, under constant load.
// Usage: npm run build && node bench/engine/soak.js [MINUTES]
import { join } from 'node:path';
import { scratchFolder } from '../../test/support/processes.js';
import { median } from '../figures.js';
import { connectLoad } from './load.js';
import { startServer } from './servers.js';

const MINUTES = Number(process.argv[2] ?? 20);

const folder = scratchFolder();
const server = await startServer('Waybill', join(folder.path, 'soak.db'));
const load = await connectLoad(server);
const sizesMb = [];
for (let minute = 1; minute <= MINUTES; minute++) {
  const { perSecond } = await load.many(60_000);
  sizesMb.push(server.memoryMb());
  console.log(`minute ${minute}: ${Math.round(perSecond)} workflows/s, ${Math.round(sizesMb.at(-1))} MB`);
}
await load.close();
await server.stop();
folder.remove();
// The first quarter is left out, since the caches fill during it.
const quarter = (number) =>
  median(sizesMb.slice(Math.floor(((number - 1) * MINUTES) / 4), Math.ceil((number * MINUTES) / 4)));
console.log(`The last quarter's memory is ${(quarter(4) / quarter(2)).toFixed(2)} times the second's.`);
