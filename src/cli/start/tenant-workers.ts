import { setTimeout as sleep } from 'node:timers/promises';
import { NativeConnection } from '@temporalio/worker';
import type { Logger } from 'pino';
import { listTenants, serviceToken, systemCaller, type Tenant, TENANTS_CHANNEL } from '../../access/index.js';
import { type Database, parseInput } from '../../database/index.js';
import { registerWorkflow, registerWorkflowInput } from '../../events/index.js';
import { allOrFirstError, LOOK_ANYWAY_MS, Loop } from '../../background/loop.js';
import { bundledFlows } from '../../flows/index.js';
import type { WorkflowRegistration } from '../../sdk/worker/index.js';
import { loadWorkflows, type RunningWorker, startWorker } from '../../sdk/worker/start-worker.js';
import { addWorkerSource, type Family, workerProcesses } from '../../telemetry/worker-metrics.js';
import { installRuntime } from '../process/worker-runtime.js';
import type { EnginePart } from './engine.js';

const RESTART_AFTER_MS = 1000;
/** A worker that cannot reach its engine never finishes stopping. Its tasks time out, and go to another. */
const STOP_PATIENCE_MS = 10_000;
/** An idle worker renews each of its polls once a minute. It opens more of them when tasks wait. */
const POLLERS = { type: 'autoscaling', initial: 2 } as const;
const SERVICE_USER = { name: 'Bundled flows', roles: ['writer'] };

/** Keeps the bundled flows registered and running for every tenant, whether or not the engine is there yet. */
export class TenantWorkers {
  readonly #declared: Promise<WorkflowRegistration[]>;
  readonly #taskQueue: string;
  readonly #registered = new Map<string, Promise<void>>();
  readonly #tokens = new Map<string, Awaited<ReturnType<typeof serviceToken>>>();
  readonly #workers = new Map<string, RunningWorker>();
  readonly #stopListening: () => void;
  #connection: NativeConnection | undefined;
  #loop: Loop | undefined;

  constructor(
    private readonly database: Database,
    private readonly engine: EnginePart,
    private readonly log: Logger,
  ) {
    const readMetrics = installRuntime(log);
    const source = { families: [] as Family[], refresh: () => void (source.families = readMetrics()) };
    addWorkerSource(source);
    // Only the bundle is read here. No activity runs, so none needs the API.
    const options = bundledFlows({ url: 'http://127.0.0.1', token: '-' });
    this.#taskQueue = options.taskQueue;
    this.#declared = loadWorkflows(options).then(({ workflows }) => workflows);
    // At once, and not in the loop, so that a new tenant's first order finds its trigger.
    this.#stopListening = database.listen(TENANTS_CHANNEL, () => {
      const wake = (): void => this.#loop?.wake();
      this.register().then(wake, wake);
    });
  }

  /** Writes the registrations straight to the database, so that no event misses them while the engine is down. */
  async register(): Promise<Tenant[]> {
    const declared = await this.#declared;
    const tenants = await listTenants(this.database);
    for (const tenant of tenants.filter(({ id }) => !this.#registered.has(id))) {
      const written = this.database.change(systemCaller(tenant), async (change) => {
        for (const workflow of declared) {
          await registerWorkflow(
            change,
            parseInput(registerWorkflowInput, { ...workflow, taskQueue: this.#taskQueue }),
          );
        }
      });
      this.#registered.set(tenant.id, written);
      written.catch(() => this.#registered.delete(tenant.id));
    }
    await allOrFirstError([...this.#registered.values()]);
    return tenants;
  }

  start(apiUrl: string): void {
    this.#loop = new Loop({ purpose: 'start the bundled flows', everyMs: LOOK_ANYWAY_MS, log: this.log }, async () => {
      const waiting = (await this.register()).filter(({ id }) => !this.#workers.has(id));
      if (waiting.length === 0) return;
      this.#connection ??= await NativeConnection.connect(this.engine.access);
      await allOrFirstError(waiting.map((tenant) => this.#startFor(tenant, apiUrl)));
    });
  }

  isRunning(tenant: Tenant): boolean {
    return this.#workers.has(tenant.id);
  }

  async close(): Promise<void> {
    this.#stopListening();
    await this.#loop?.close();
    const stopping = Promise.allSettled([...this.#workers.values()].map((worker) => worker.close()));
    const hasStopped = await Promise.race([stopping.then(() => true), sleep(STOP_PATIENCE_MS, false, { ref: false })]);
    await Promise.allSettled([...this.#tokens.values()].map(({ revoke }) => revoke()));
    if (hasStopped) await this.#connection?.close();
  }

  async #startFor(tenant: Tenant, url: string): Promise<void> {
    const namespace = await this.engine.namespaces.of(tenant);
    const service = this.#tokens.get(tenant.id) ?? (await serviceToken(this.database, tenant, SERVICE_USER));
    this.#tokens.set(tenant.id, service);
    const api = { url, token: service.token };
    const worker = await startWorker({
      // A step that was cached in a process that died waits this long before another takes it.
      stickyQueueScheduleToStartTimeout: '3s',
      shutdownGraceTime: '5s',
      workflowTaskPollerBehavior: POLLERS,
      activityTaskPollerBehavior: POLLERS,
      ...bundledFlows(api),
      api,
      connection: this.#connection,
      namespace: namespace.name,
    });
    this.#workers.set(tenant.id, worker);
    const labels = { namespace: namespace.name, task_queue: this.#taskQueue };
    workerProcesses.set(labels, 1);
    worker.stopped.catch((err: unknown) => {
      this.log.error({ err }, `The worker of ${namespace.name} failed, and will be started again.`);
      this.#workers.delete(tenant.id);
      workerProcesses.set(labels, 0);
      setTimeout(() => this.#loop?.wake(), RESTART_AFTER_MS).unref();
    });
  }
}
