import type { Call } from './call.js';
import type { Context } from './context.js';
import { unavailable } from './protocol/errors.js';
import { invoke, type Method } from './service/dispatcher.js';

/** The calls in progress, over gRPC and in process. */
export class Calls {
  readonly #running = new Set<Call>();
  #onDrained: (() => void) | undefined;

  constructor(private readonly context: Context) {}

  async run(method: Method, request: object, call: Call): Promise<object> {
    if (this.#onDrained) throw unavailable('The engine is shutting down.');
    this.#running.add(call);
    try {
      return await invoke(this.context, method, request, call);
    } finally {
      this.#running.delete(call);
      if (this.#running.size === 0) (this.#onDrained as (() => void) | undefined)?.();
    }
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
