import type { Logger } from 'pino';
import { FIRST_NAMESPACE } from '../access/index.js';
import { type Database, timeFromNow } from '../database/index.js';
import { allOrFirstError, type Closable, describeError, Loop } from '../background/loop.js';
import type { Namespace, Namespaces } from '../temporal/index.js';
import type { LoadRun, Plan, Sample } from './model.js';
import { countBacklog, countOpenOrders, openOrderIds, startOrder } from './orders.js';
import { type Lease, readRunRow, type RunRow, runView } from './runs.js';
import { addSample } from './samples.js';
import { countEffects, makeTally } from './tally.js';

const PLACE_EVERY_MS = 200;
const LOOK_EVERY_MS = 1000;
/**
 * No order is placed while this many are open, so that a scenario cannot overload the engine and a stop does not take
 * long.
 */
const MAX_OPEN_ORDERS = 1000;
/**
 * Temporal lists a workflow only some time after its start. An order counts as lost only if the list has been empty
 * this many times.
 */
const LOOKS_BEFORE_LOST = 10;
const LOOKS_BEFORE_GIVING_UP = 120;

export interface LoadWorkers extends Closable {
  /** The processes that are polling. */
  readonly size: number;
  readonly peakSize: number;
  readonly kills: number;
  /** Why a process could not be started, until one has been. */
  readonly problem: string | undefined;
  /** None is killed while no order is open. */
  mayKill: boolean;
}

export interface DriverOptions {
  database: Database;
  namespaces: Namespaces;
  log: Logger;
  startWorkers: (plan: Plan, secret: string) => Promise<LoadWorkers>;
}

/** Places a run's orders and watches them. All that it must know after a restart is in the run's row. */
class Driver {
  readonly #loops: Loop[];
  /** The last sample before this process took the run. */
  readonly #inherited: Sample | undefined;
  readonly #sinceMs = performance.now();
  #allowance = { orders: 1, atMs: performance.now() };
  #openOrders = 0;
  #lastProgress = '';
  #looksWithoutProgress = 0;
  #placingProblem: string | undefined;

  constructor(
    private readonly options: DriverOptions,
    private readonly lease: Lease,
    private readonly workers: LoadWorkers,
    run: LoadRun,
    private readonly onDone: (hasEnded: boolean) => void,
  ) {
    const { log } = options;
    this.#inherited = run.samples.at(-1);
    this.#loops = [
      new Loop({ purpose: 'place load orders', everyMs: PLACE_EVERY_MS, log }, () => this.#place(run.plan)),
      new Loop({ purpose: 'watch the load scenario', everyMs: LOOK_EVERY_MS, log }, () => this.#look()),
    ];
  }

  async close(): Promise<void> {
    await Promise.all(this.#loops.map((loop) => loop.close()));
  }

  #namespace(): Promise<Namespace> {
    return this.options.namespaces.of({ namespace: FIRST_NAMESPACE });
  }

  /** The orders that are due. Time that was lost is not made up, or each outage would end in a burst. */
  #takeAllowance(rate: number): number {
    const atMs = performance.now();
    const due = Math.min(rate + 1, this.#allowance.orders + (rate * (atMs - this.#allowance.atMs)) / 1000);
    this.#allowance = { orders: due % 1, atMs };
    return Math.floor(due);
  }

  async #place({ rate, count }: Plan): Promise<void> {
    const { runId } = this.lease;
    let row: RunRow | undefined = await readRunRow(this.options.database, runId);
    // Orders wait for the first worker, since the backlog of its start would say nothing about the load.
    if (row.tally || this.workers.peakSize === 0) return;
    if (row.started === row.accepted) {
      const more = Math.min(this.#takeAllowance(rate), count - row.accepted, MAX_OPEN_ORDERS - this.#openOrders);
      row = more > 0 && !row.stoppedAt ? await this.lease.accept(row.accepted + more) : undefined;
      if (!row) return;
      this.#openOrders += more;
    }
    const { started, accepted } = row;
    const orders = Array.from({ length: accepted - started }, (_, index) => ({
      runId,
      orderNumber: started + index + 1,
    }));
    try {
      const namespace = await this.#namespace();
      await allOrFirstError(orders.map((order) => startOrder(namespace, order)));
      this.#placingProblem = undefined;
    } catch (error) {
      this.#placingProblem = describeError(error);
      throw error;
    }
    await this.lease.write({ started: accepted });
  }

  async #look(): Promise<void> {
    const row = await readRunRow(this.options.database, this.lease.runId);
    // Once the run has a tally, its `problem` says why it was given up, and must not be overwritten.
    const changes = await this.#changes(row).catch((error) => (row.tally ? {} : { problem: describeError(error) }));
    const written = await this.lease.write(changes);
    if (!written) return this.onDone(false);
    const { tally, wasStopped, problem, plan, samples } = runView(written);
    if (tally && (wasStopped || problem || samples.at(-1)!.workers <= plan.minWorkers)) this.onDone(true);
  }

  async #changes(row: RunRow): Promise<Partial<RunRow>> {
    const { database } = this.options;
    const { workers } = this;
    const { id, state, samples } = runView(row);
    const namespace = await this.#namespace();
    const [open, backlog] = await Promise.all([countOpenOrders(namespace, id), countBacklog(namespace)]);
    const effects = await countEffects(database, id);
    const sample: Sample = {
      elapsedMs: (this.#inherited?.elapsedMs ?? 0) + Math.round(performance.now() - this.#sinceMs),
      started: row.started,
      completed: effects.notify,
      failedPayments: effects.decline + effects.flag,
      compensated: effects.release,
      backlog,
      workers: workers.size,
      peakWorkers: Math.max(this.#inherited?.peakWorkers ?? 0, workers.peakSize),
      kills: (this.#inherited?.kills ?? 0) + workers.kills,
    };
    const changes = { samples: JSON.stringify(addSample(samples, sample)) };
    this.#openOrders = open;
    workers.mayKill = open > 0 && !row.tally;
    if (row.tally) return changes;

    const progress = JSON.stringify([row.started, open, effects]);
    this.#looksWithoutProgress = progress === this.#lastProgress ? this.#looksWithoutProgress + 1 : 0;
    this.#lastProgress = progress;
    const problem = workers.problem ?? this.#placingProblem ?? null;
    const seemsDone = sample.completed + sample.compensated >= row.accepted;
    const isDone =
      state === 'FINISHING' && open === 0 && (seemsDone || this.#looksWithoutProgress >= LOOKS_BEFORE_LOST);
    if (!isDone && this.#looksWithoutProgress < LOOKS_BEFORE_GIVING_UP) return { ...changes, problem };

    const tally = await makeTally(database, id, row.accepted, await openOrderIds(namespace, id));
    const stall = `No order has moved for two minutes. ${problem ?? ''}`.trim();
    return { ...changes, tally: JSON.stringify(tally), problem: isDone ? null : stall };
  }
}

/** Drives the leased run until it ends, another process takes it over, or `signal` says to leave it for later. */
export async function drive(options: DriverOptions, lease: Lease, signal: AbortSignal): Promise<void> {
  const run = runView(await readRunRow(options.database, lease.runId));
  const workers = await options.startWorkers(run.plan, lease.secret);
  let onDone!: (hasEnded: boolean) => void;
  const done = new Promise<boolean>((resolve) => (onDone = resolve));
  const leave = (): void => onDone(false);
  signal.addEventListener('abort', leave);
  if (signal.aborted) leave();
  const driver = new Driver(options, lease, workers, run, onDone);

  const hasEnded = await done;
  signal.removeEventListener('abort', leave);
  await driver.close();
  await workers.close();
  await lease.write({ leaseEndsAt: null, ...(hasEnded && { endedAt: timeFromNow() }) });
}
