// Drives one system, in a process of its own, for as long as compare.js asks at a time.
import { readdirSync, readFileSync } from 'node:fs';
import { scratchFolder } from '../../test/support/processes.js';
import { SYSTEMS } from './systems.js';

const [name, peers] = process.argv.slice(2);
const folder = scratchFolder();
const system = await SYSTEMS[name]({ folder: folder.path, peers });
let next = 0;

/** The CPU time of this process and of all that it has started. Linux counts it in hundredths of a second. */
function cpuMs() {
  const processes = readdirSync('/proc').flatMap((pid) => {
    try {
      const fields = readFileSync(`/proc/${Number(pid)}/stat`, 'utf8')
        .split(') ')
        .at(-1)
        .split(' ')
        .map(Number);
      return { pid: Number(pid), parent: fields[1], ms: 10 * (fields[11] + fields[12] + fields[13] + fields[14]) };
    } catch {
      return []; // Not a process, or one that has just ended.
    }
  });
  const total = ({ pid, ms }) => processes.reduce((sum, each) => sum + (each.parent === pid ? total(each) : 0), ms);
  return total(processes.find(({ pid }) => pid === process.pid));
}

async function measure({ concurrency, durationMs }) {
  const latenciesMs = [];
  const startCpuMs = cpuMs();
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
  const perSecond = (1000 * latenciesMs.length) / (performance.now() - startMs);
  return { perSecond, latenciesMs, cpuPerRunMs: (cpuMs() - startCpuMs) / latenciesMs.length };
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
