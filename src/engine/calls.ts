import { checkGrant } from './auth/api-keys.js';
import type { Call } from './call.js';
import type { Context } from './context.js';
import { Metrics } from './metrics/metrics.js';
import { Code, overloaded, ServiceError, unavailable } from './protocol/errors.js';
import { invoke, type Method } from './service/dispatcher.js';

/**
 * These calls are never refused for load: they do not wait, and refusing a worker's results would only make more work.
 */
const NEVER_SHED = /^(respond|record|shutdownWorker$|check$)/;

/** The calls in progress, over gRPC and in process. */
export class Calls {
  readonly #running = new Set<Call>();
  readonly #metrics: Metrics;
  #onDrained: (() => void) | undefined;

  constructor(private readonly context: Context) {
    this.#metrics = new Metrics(context);
  }

  async run(method: Method, request: object, call: Call): Promise<object> {
    if (this.#onDrained) throw unavailable('The engine is shutting down.');
    this.#running.add(call);
    const startMs = performance.now();
    let code: number = Code.OK;
    try {
      checkGrant(call.grant, method.name, request);
      const { maxCalls } = this.context.settings;
      if (this.#running.size > maxCalls && !NEVER_SHED.test(method.name))
        throw overloaded(`${maxCalls} calls are in progress`);
      return await invoke(this.context, method, request, call);
    } catch (error) {
      code = error instanceof ServiceError ? error.code : Code.INTERNAL;
      throw error;
    } finally {
      this.#metrics.countCall(method.name, code, performance.now() - startMs);
      this.#running.delete(call);
      if (this.#running.size === 0) (this.#onDrained as (() => void) | undefined)?.();
    }
  }

  /** For a call that did not get as far as `run`. */
  countRefusal(method: Method, code: number): void {
    this.#metrics.countCall(method.name, code, 0);
  }

  metrics(): string {
    return this.#metrics.text(this.#running.size);
  }

  /** Refuses new calls, ends the waits of the others, and settles when they have all been answered. */
  drain(): Promise<void> {
    return new Promise((resolve) => {
      this.#onDrained = resolve;
      for (const call of this.#running) call.cancel();
      if (this.#running.size === 0) resolve();
    });
  }
}
