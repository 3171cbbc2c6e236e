// Drives one system, in a process of its own, for as long as compare.js asks at a time.
import { scratchFolder } from '../../test/support/processes.js';
import { SYSTEMS } from './systems.js';

const [name, peers] = process.argv.slice(2);
const folder = scratchFolder();
const system = await SYSTEMS[name]({ folder: folder.path, peers });
let next = 0;

async function measure({ concurrency, durationMs }) {
  const latenciesMs = [];
  const startMs = performance.now();
  async function work() {
    for (let nowMs = startMs; nowMs < startMs + durationMs;) {
      const n = next++;
      const result = await system.run(n);
      if (result !== n + 3) throw new Error(`${name} gave ${result} for ${n}.`);
      latenciesMs.push(performance.now() - nowMs);
      nowMs = performance.now();
    }
  }
  await Promise.all(Array.from({ length: concurrency }, work));
  return { perSecond: (1000 * latenciesMs.length) / (performance.now() - startMs), latenciesMs };
}

async function stop(code) {
  await system.close();
  folder.remove();
  process.exit(code);
}

process.on('message', (round) => {
  measure(round).then(
    (measured) => process.send(measured),
    (error) => console.error(error) ?? stop(1),
  );
});
process.on('disconnect', () => void stop(0));
process.on('SIGINT', () => {});
process.send('ready');
