import { setTimeout as sleep } from 'node:timers/promises';
import { hasPassed, type LoadOverview, type LoadRun, type Scenario } from '../../load/model.js';
import { callSystem, type SystemOptions } from '../shared/running-system.js';
import { exitWithError } from '../process/shutdown.js';
import type { LoadFlags } from './command.js';
import { describePlan, describeTally, PROGRESS_HEAD, progressLine } from './report.js';

const POLL_EVERY_MS = 500;
const CALL_TIMEOUT_MS = 30_000;
/** A scenario outlives a restart of the system, so its watcher waits for one. */
const OUTAGE_PATIENCE_MS = 120_000;

async function call<Reply>(system: SystemOptions, path: string, body?: object): Promise<Reply> {
  const post = body && { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  const response = await callSystem(system, `/load/${path}`, { ...post, signal: AbortSignal.timeout(CALL_TIMEOUT_MS) });
  return (await response.json()) as Reply;
}

async function readRuns(system: SystemOptions): Promise<LoadRun[]> {
  return (await call<LoadOverview>(system, 'runs')).runs;
}

async function readThroughOutage(system: SystemOptions, id: string): Promise<LoadRun> {
  const deadlineMs = performance.now() + OUTAGE_PATIENCE_MS;
  for (let isFirst = true; ; isFirst = false) {
    const runs = await readRuns(system).catch((error: Error) => {
      if (performance.now() > deadlineMs) throw error;
      if (isFirst) console.log(`Waiting for the system. ${error.message}`);
    });
    const run = runs?.find((each) => each.id === id);
    if (run) return run;
    if (runs) throw new Error('The system no longer has this scenario.');
    await sleep(POLL_EVERY_MS);
  }
}

/** Prints the run's progress and its tally, and throws unless every order is accounted for. */
async function follow(system: SystemOptions, first: LoadRun): Promise<void> {
  console.log(`${describePlan(first.plan)}\n\n${PROGRESS_HEAD}`);
  let run = first;
  for (let shown: { elapsedMs?: number; problem?: string | null } = {}; ;) {
    const sample = run.samples.at(-1);
    if (sample && sample.elapsedMs !== shown.elapsedMs) console.log(progressLine(sample));
    if (run.state === 'ENDED') break;
    if (run.problem && !run.tally && run.problem !== shown.problem) console.log(run.problem);
    shown = { elapsedMs: sample?.elapsedMs, problem: run.problem };
    await sleep(POLL_EVERY_MS);
    run = await readThroughOutage(system, run.id);
  }
  console.log(`\n${describeTally(run)}`);
  if (!hasPassed(run)) {
    throw new Error(run.problem ?? `Orders lost: ${run.tally?.lost}. Orders doubled: ${run.tally?.doubled}.`);
  }
  console.log('No order was lost or doubled.');
}

export async function runScenario(scenario: Scenario, flags: LoadFlags): Promise<void> {
  const { url: _url, scale, count, ...settings } = flags;
  const size = settings.durationSeconds ? {} : { count };
  const plan = { scenario, ...settings, ...size, minWorkers: scale.min, maxWorkers: scale.max };
  const run = await call<LoadRun>(flags, 'runs', plan);
  const signals = ['SIGINT', 'SIGTERM'] as const;
  const stop = (): void => {
    for (const signal of signals) process.off(signal, stop);
    console.log('Stopping once the open orders are done. Interrupt again to leave that to the system.');
    call(flags, `runs/${run.id}/stop`, {}).catch(exitWithError);
  };
  for (const signal of signals) process.on(signal, stop);
  await follow(flags, run);
}

export async function watchScenario(system: SystemOptions): Promise<void> {
  const [run] = await readRuns(system);
  if (!run) throw new Error('No scenario has been run.');
  await follow(system, run);
}

export async function stopScenario(system: SystemOptions): Promise<void> {
  const [run] = await readRuns(system);
  if (!run || run.state === 'ENDED') throw new Error('No scenario is running.');
  await follow(system, await call<LoadRun>(system, `runs/${run.id}/stop`, {}));
}
