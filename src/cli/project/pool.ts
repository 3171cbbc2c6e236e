import { type ChildProcess, fork } from 'node:child_process';
import { logSettings } from '../../telemetry/log.js';
import { lostWorkerProcesses, workerProcesses } from '../../telemetry/worker-metrics.js';
import { includeMetricsOf } from './process-metrics.js';
import type { Assignment, Order, Report } from './worker-process.js';

interface Member {
  child: ChildProcess;
  labels: { namespace: string; task_queue: string };
  ended: Promise<void>;
}

export interface PoolOptions {
  folder: string;
  /** Default: this process's. */
  env?: NodeJS.ProcessEnv;
  /** Asked anew for each process. */
  assign(): Assignment;
  /** A process that was polling has ended without being asked to. */
  onLoss(reason: string): void;
}

/** The worker's processes. Its caller makes one change at a time. */
export class Pool {
  readonly #alive = new Set<Member>();
  #polling: Member[] = [];
  #bundle: string | undefined;
  #isClosed = false;

  constructor(private readonly options: PoolOptions) {}

  get size(): number {
    return this.#polling.length;
  }

  /** Starts `size` processes on the code as it is now. The old ones are stopped only once that has worked. */
  async load(size: number): Promise<string[]> {
    const old = [...this.#polling];
    const { names, bundle } = await this.#add(undefined);
    this.#bundle = bundle;
    for (const member of old) this.#retire(member);
    await this.resize(size);
    return names;
  }

  async resize(size: number): Promise<void> {
    for (const member of this.#polling.slice(size)) this.#retire(member);
    const added = await Promise.allSettled(Array.from({ length: size - this.size }, () => this.#add(this.#bundle)));
    for (const each of added) if (each.status === 'rejected') throw each.reason;
  }

  /** Settles when every process has finished the tasks that it holds. */
  async close(): Promise<void> {
    this.#isClosed = true;
    for (const member of this.#alive) this.#retire(member);
    await Promise.all([...this.#alive].map(({ ended }) => ended));
  }

  /** Ends the oldest polling process as a crash would, which `onLoss` then reports. */
  killOldest(): boolean {
    return this.#polling[0]?.child.kill('SIGKILL') ?? false;
  }

  /** Ends every process, draining ones too, without waiting for its tasks. */
  killAll(): void {
    for (const { child } of this.#alive) child.kill('SIGKILL');
  }

  #retire(member: Member): void {
    this.#polling = this.#polling.filter((each) => each !== member);
    workerProcesses.set(member.labels, this.size);
    // It fails only for a process that has already ended.
    member.child.send('drain' satisfies Order, () => {});
  }

  #add(bundle: string | undefined): Promise<{ names: string[]; bundle?: string }> {
    return new Promise((resolve, reject) => {
      if (this.#isClosed) throw new Error('The worker is stopping.');
      const order = { ...this.options.assign(), bundle, log: logSettings() } satisfies Order;
      const labels = { namespace: order.namespace, task_queue: order.taskQueue };
      workerProcesses.set(labels, this.size);
      lostWorkerProcesses.inc(labels, 0);
      const { folder: cwd, env } = this.options;
      // Certificates are buffers, which JSON would not carry.
      const child = fork(new URL('worker-process.js', import.meta.url), { cwd, env, serialization: 'advanced' });
      const member = { child, labels, ended: new Promise<void>((end) => child.once('exit', () => end())) };
      this.#alive.add(member);
      includeMetricsOf(child);

      let failure: string | undefined;
      child.on('error', reject);
      child.on('message', (report: Report) => {
        if ('error' in report) failure = report.error;
        if (!('names' in report)) return;
        this.#polling.push(member);
        workerProcesses.set(labels, this.size);
        resolve(report);
      });
      child.once('exit', () => this.#alive.delete(member));
      // Unlike its exit, this comes after the last message.
      child.once('close', (code, signal) => {
        const reason = failure ?? `A worker process ended with ${signal ?? `the code ${code}`}.`;
        reject(new Error(reason));
        if (!this.#polling.includes(member)) return;
        this.#retire(member);
        lostWorkerProcesses.inc(labels);
        this.options.onLoss(reason);
      });
      child.send(order);
    });
  }
}
