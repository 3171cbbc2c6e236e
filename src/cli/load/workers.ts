import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Logger } from 'pino';
import { FIRST_NAMESPACE } from '../../access/index.js';
import { describeError, Loop } from '../../background/loop.js';
import type { LoadWorkers } from '../../load/index.js';
import { LOAD_TASK_QUEUE, type Plan } from '../../load/model.js';
import { Pool } from '../project/pool.js';
import { findModules } from '../project/project.js';
import { longestWaitMs, Scaler } from '../project/scaling.js';
import type { EnginePart } from '../start/engine.js';

const PROJECT = fileURLToPath(new URL('../../load/project', import.meta.url));
/** An order is a second of activities, so a process finishes about five a second, and a small load needs several. */
const ACTIVITY_SLOTS = 5;
const SCALE_DOWN_AFTER_MS = 4000;
const STICKY_TIMEOUT_MS = 2000;
const DRAIN_PATIENCE_MS = 5000;

interface Surroundings {
  engine: EnginePart;
  /** Where the services are, and what lets a worker call them. */
  url: string;
  secret: string;
  log: Logger;
}

/** A scenario's workers: the pool and the scaler of `waybill worker --scale`, on the bundled project. */
export class ScenarioWorkers implements LoadWorkers {
  peakSize = 0;
  kills = 0;
  problem: string | undefined;
  mayKill = false;
  readonly #pool: Pool;
  readonly #loop: Loop;
  readonly #killTimer = setInterval(() => this.#killIfDue(), 1000);
  #secondsSinceKill = 0;
  #wantedSize = 0;

  constructor(
    private readonly plan: Plan,
    { engine, url, secret, log }: Surroundings,
  ) {
    const namespace = engine.namespaces.nameOf({ namespace: FIRST_NAMESPACE });
    this.#pool = new Pool({
      folder: PROJECT,
      env: { ...process.env, WAYBILL_URL: url, WAYBILL_TOKEN: secret },
      assign: () => ({
        modules: findModules(PROJECT),
        taskQueue: LOAD_TASK_QUEUE,
        connection: engine.access,
        namespace,
        api: false,
        // Each failed payment, which the scenario asks for, would be two warnings.
        logLevel: ['info', 'warn'].includes(log.level) ? 'error' : undefined,
        maxActivities: ACTIVITY_SLOTS,
        stickyTimeoutMs: STICKY_TIMEOUT_MS,
      }),
      onLoss: (reason) => log.info(reason),
    });
    const scaler = new Scaler({ min: plan.minWorkers, max: plan.maxWorkers }, SCALE_DOWN_AFTER_MS);
    this.#loop = new Loop({ purpose: "start the load scenario's workers", everyMs: 1000, log }, async () => {
      const waitMs = await longestWaitMs(engine.namespaces.connection, namespace, LOAD_TASK_QUEUE);
      await this.#resize(scaler.next(this.size, waitMs, performance.now()));
    });
  }

  get size(): number {
    return this.#pool.size;
  }

  async close(): Promise<void> {
    clearInterval(this.#killTimer);
    const closed = Promise.all([this.#loop.close(), this.#pool.close()]);
    // A worker that cannot reach its engine never finishes draining. Its tasks time out, and go to another.
    await Promise.race([closed, sleep(DRAIN_PATIENCE_MS, undefined, { ref: false })]);
    this.#pool.killAll();
    await closed;
  }

  /** Time with no process is not counted, so even the shortest interval lets work be done. */
  #killIfDue(): void {
    const { killEverySeconds } = this.plan;
    if (!killEverySeconds || !this.mayKill || this.size === 0) return;
    this.peakSize = Math.max(this.peakSize, this.size);
    if (++this.#secondsSinceKill < killEverySeconds) return;
    // Where a process takes longer to start than the interval, there would otherwise never be a second.
    if ((this.size === 1 && this.#wantedSize > 1) || !this.#pool.killOldest()) return;
    this.#secondsSinceKill = 0;
    this.kills++;
  }

  async #resize(size: number): Promise<void> {
    this.#wantedSize = size;
    try {
      await (this.peakSize === 0 ? this.#pool.load(size) : this.#pool.resize(size));
      this.problem = undefined;
    } catch (error) {
      this.problem = describeError(error);
      throw error;
    } finally {
      this.peakSize = Math.max(this.peakSize, this.size);
    }
  }
}
