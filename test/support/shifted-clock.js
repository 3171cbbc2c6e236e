// Loaded with `--import`, it shifts a process's wall clock by the milliseconds in the file CLOCK_SHIFT_FILE. SIGUSR2
// has it read the file again.
import { readFileSync } from 'node:fs';

const read = () => Number(readFileSync(process.env.CLOCK_SHIFT_FILE, 'utf8'));
let shiftMs = read();
process.on('SIGUSR2', () => {
  shiftMs = read();
  console.log(`The clock is shifted by ${shiftMs} ms.`);
});

const realNow = Date.now;
Date.now = () => realNow() + shiftMs;
globalThis.Date = new Proxy(Date, {
  construct: (target, args, newTarget) => Reflect.construct(target, args.length > 0 ? args : [Date.now()], newTarget),
});
