// An engine on a virtual clock that can crash at any moment, before or after its commit.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Call } from '../../../src/engine/call.js';
import { closeContext, openContext } from '../../../src/engine/context.js';
import { encode } from '../../../src/engine/protocol/codec.js';
import { invoke, METHODS } from '../../../src/engine/service/dispatcher.js';

const BY_NAME = new Map(METHODS.map((method) => [method.name, method]));

export class Machine {
  nowMs = Date.UTC(2030, 0, 1);
  /** What the engine logged, apart from the faults that it was given. */
  logged = [];
  #calls = new Set();
  #wake;

  constructor(db, newId) {
    const clock = {
      nowMs: () => this.nowMs,
      at: (timeMs, ring) => {
        this.#wake = { timeMs, ring };
        return () => (this.#wake = undefined);
      },
    };
    const log = (level, message, error) => {
      if (!message.includes('simulated')) this.logged.push([message, error]);
    };
    this.options = { db, clock, log, newId };
    this.#open();
  }

  #open() {
    this.context = openContext(this.options);
    this.context.alarms.start();
  }

  /** Gives `{ reply }` or `{ error }`, and nothing if the engine crashed first. */
  send(name, request) {
    const method = BY_NAME.get(name);
    const call = new Call(performance.now() + 60_000);
    const decoded = method.request.decode(encode(method.request, { namespace: 'default', ...request }));
    this.#calls.add(call);
    return invoke(this.context, method, decoded, call)
      .then(
        (reply) => ({ reply: method.response.decode(encode(method.response, reply)) }),
        (error) => ({ error }),
      )
      .then((answer) => (this.#calls.delete(call) ? answer : {}));
  }

  /** Lets the open transaction commit, and the answers arrive. */
  async settle() {
    await nextTurn();
  }

  /** Loses all memory, and whatever is not committed. */
  crash() {
    const calls = [...this.#calls];
    this.#calls.clear();
    this.context.store.discard();
    this.context.alarms.stop();
    this.context.matching.close();
    for (const call of calls) call.cancel();
    closeContext(this.context);
    this.#open();
  }

  failCommit() {
    this.context.store.abort(new Error('simulated disk error'));
  }

  /** Moves the clock to the next alarm, but by no more than `maxMs`, and rings what is due. */
  advance(maxMs) {
    const { timeMs = Infinity, ring } = this.#wake ?? {};
    this.nowMs = Math.max(this.nowMs, Math.min(timeMs, this.nowMs + maxMs));
    if (timeMs > this.nowMs) return;
    this.#wake = undefined;
    ring();
  }

  close() {
    for (const call of this.#calls) call.cancel();
    closeContext(this.context);
  }
}
