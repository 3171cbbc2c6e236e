import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { eventually, scratchFolder, startProcess } from '../support/processes.js';

const VICTIM = fileURLToPath(new URL('fixtures/victim.js', import.meta.url));
const KILLS = Number(process.env.KILLS ?? 4);
const RUNS = 6;
const STEPS = ['plain 1', 'plain 2', 'plain 3', 'once', 'x a', 'x b', 'y a', 'y b', 'z a', 'z b'].concat([
  'retried',
  'invoked',
  'leased',
  'last',
]);
export const KILLS_TIMEOUT_MS = 100_000 + KILLS * 10_000;

/** Kills a runner with SIGKILL at random points, `KILLS` times. Without `address`, the engine dies with it. */
export async function surviveKills(address) {
  const folder = scratchFolder();
  let victim;
  onTestFinished(async () => {
    await victim?.kill();
    folder.remove();
  });
  const where = address ? { address } : { db: join(folder.path, 'engine.db') };
  const log = join(folder.path, 'log');
  const executions = () => readFileSync(log, 'utf8').split('\n').slice(0, -1);

  for (let kills = 0; kills < KILLS;) {
    const ids = Array.from({ length: RUNS }, () => randomUUID());
    writeFileSync(log, '');
    rmSync(`${log}.results`, { force: true });
    for (let code; code !== 0;) {
      victim = startProcess(process.execPath, [VICTIM, JSON.stringify({ where, log, ids, taskQueue: ids[0] })]);
      let hasExited = false;
      void victim.exited.then(() => (hasExited = true));
      const killAt = kills < KILLS ? executions().length + 1 + Math.random() * 35 : Infinity;
      await eventually(() => hasExited || executions().length >= killAt, { everyMs: 3, timeoutMs: 90_000 });
      code = await (hasExited ? victim.exited : victim.kill());
      if (code === null) kills++;
      else expect(code, victim.output()).toBe(0);
      if (existsSync(`${log}.results`)) break;
    }

    const entered = executions().map((line) => JSON.parse(line));
    // An execution after the recorded one would be the last of its name, and would not be in the result.
    const last = new Map(entered.map((entry) => [entry.name, entry]));
    const results = JSON.parse(readFileSync(`${log}.results`, 'utf8'));
    expect(results).toEqual(ids.map((id) => STEPS.map((step) => last.get(`${id} ${step}`))));
    const attempts = entered.filter(({ name }) => name.endsWith('once')).map(({ name, attempt }) => name + attempt);
    expect(attempts).toEqual([...new Set(attempts)]);
  }
}
