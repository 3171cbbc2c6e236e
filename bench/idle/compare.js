// What an idle `waybill start` does in a minute, beside another built checkout: node bench/idle/compare.js FOLDER
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, WAYBILL } from '../../test/support/processes.js';
import { startWaybill } from '../../test/support/waybill-process.js';

const SETTLE_MS = 30_000;
const MINUTES = 3;
const [other] = process.argv.slice(2);
if (!other) throw new Error('Give the folder of the checkout to compare with.');

async function engineCalls({ url, admin }) {
  const text = await (await fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${admin.token}` } })).text();
  const counts = {};
  for (const [, method, count] of text.matchAll(/^waybill_engine_calls_total{method="(\w+)".*} (\d+)$/gm)) {
    // The scrape itself describes the task queues.
    if (method !== 'describeTaskQueue') counts[method] = (counts[method] ?? 0) + Number(count);
  }
  return counts;
}

async function statements(system) {
  const printed = () => [...system.output().matchAll(/^statements (\d+)$/gm)];
  const before = printed().length;
  process.kill(system.pid(), 'SIGUSR2');
  return Number((await eventually(() => printed()[before]))[1]);
}

async function measure(script, args) {
  const env = { NODE_OPTIONS: `--import ${new URL('count-statements.js', import.meta.url).href}` };
  const system = await startWaybill({ script, args, env });
  try {
    await sleep(SETTLE_MS);
    const [callsBefore, sqlBefore] = [await engineCalls(system), await statements(system)];
    await sleep(MINUTES * 60_000);
    const [sqlAfter, callsAfter] = [await statements(system), await engineCalls(system)];
    const calls = Object.entries(callsAfter).map(([method, count]) => [
      method,
      (count - (callsBefore[method] ?? 0)) / MINUTES,
    ]);
    const sum = (pattern) => calls.reduce((total, [method, count]) => total + (pattern.test(method) ? count : 0), 0);
    return {
      'SQL statements': (sqlAfter - sqlBefore) / MINUTES,
      'engine calls': sum(/./),
      "of those, the worker's polls and heartbeats": sum(/^poll.*TaskQueue$|^recordWorkerHeartbeat$/),
    };
  } finally {
    await system.close();
  }
}

const cases = { 'with the demo': ['--demo'], empty: [] };
const rows = await Promise.all(
  Object.entries(cases).map(async ([name, args]) => {
    const [here, there] = await Promise.all([
      measure(WAYBILL, args),
      measure(join(resolve(other), 'dist/cli/waybill.js'), args),
    ]);
    const round = (value) => Number(value.toFixed(2));
    return Object.keys(here).map((what) => ({
      warehouse: name,
      'a minute': what,
      here: round(here[what]),
      there: round(there[what]),
      ratio: round(here[what] / there[what]),
    }));
  }),
);
console.table(rows.flat());
