import type { Call } from '../call.js';
import { finishTransition } from '../execution/finish-transition.js';
import type { Effect } from '../execution/effects.js';
import type { HistoryEvent } from '../execution/events.js';
import type { RunHead } from '../execution/state.js';
import { Transition, type World } from '../execution/transition.js';
import type { Foundation } from '../foundation.js';
import { encodeEvents, Histories } from '../storage/histories.js';
import { forEachParts, newRun, RunRows, type Run } from '../storage/run-rows.js';
import { RunCache } from './run-cache.js';

const KEY_DIGITS = 12;

/** How runs reach the rest of the engine. */
export interface RunHost {
  world(namespace: number): World;
  apply(run: Run, effect: Effect): void;
  /** Brings up to date what is derived from the run, once before each commit that changes it. */
  beforeSave(run: Run, needsListing: boolean): void;
}

/** Hears of a run's change. Without a transition, the run is gone or its last changes were undone. */
type Watcher = (t?: Transition) => void;

/**
 * The runs, and the one way to change them. A `Run` is good until the code that holds it awaits; after that, look it up
 * again by its key.
 */
export class Runs {
  readonly histories: Histories;
  readonly #rows: RunRows;
  readonly #cache = new RunCache((run) => this.#unsaved.has(run) || run.waitingUpdates.size > 0);
  /** For each changed run, whether its row in visibility must be rewritten. */
  readonly #unsaved = new Map<Run, boolean>();
  readonly #watchers = new Map<number, Set<Watcher>>();
  readonly #closeListeners: ((run: Run, event: HistoryEvent) => void)[] = [];
  readonly #createListeners: (() => void)[] = [];
  #effects: [Run, Effect][] = [];
  #isApplying = false;
  #lastKey: number;

  constructor(
    private readonly foundation: Foundation,
    private readonly host: RunHost,
  ) {
    this.histories = new Histories(foundation.store);
    this.#rows = new RunRows(foundation.store);
    this.#lastKey = this.#rows.lastKey();
    foundation.store.beforeCommit(() => this.#save());
    foundation.store.onRollback(() => this.#forget());
  }

  /** A run's id is a UUID of version 7 that ends in the run's key, so finding a run by its id needs no index. */
  newRunId(): string {
    const { clock, newId } = this.foundation;
    const time = Math.floor(clock.nowMs()).toString(16).padStart(12, '0');
    const digits = (++this.#lastKey).toString(16).padStart(KEY_DIGITS, '0');
    return `${time.slice(0, 8)}-${time.slice(8)}-7${newId().slice(15, -KEY_DIGITS)}${digits}`;
  }

  byKey(key: number): Run | undefined {
    const run = this.#cache.get(key) ?? this.#rows.load(key);
    if (run) this.#cache.touch(run);
    return run;
  }

  /** Without `runId`, the workflow's current run. */
  find(namespace: number, workflowId: string, runId?: string | null): Run | undefined {
    const key = runId ? runKeyOf(runId) : this.#rows.currentKey(namespace, workflowId);
    const run = key ? this.byKey(key) : undefined;
    if (run?.head.namespace !== namespace || run.head.workflowId !== workflowId) return undefined;
    return !runId || run.head.runId === runId.toLowerCase() ? run : undefined;
  }

  keysIn(namespace: number, limit: number): number[] {
    return this.#rows.keysIn(namespace, limit);
  }

  /** Makes a run, whose first transition is `decide`, its workflow's current one. */
  create<Result>(head: RunHead, decide: (t: Transition) => Result): { run: Run; result: Result } {
    const run = newRun(runKeyOf(head.runId), head);
    const result = this.change(run, decide);
    for (const listener of this.#createListeners) listener();
    return { run, result };
  }

  /** Stores what `decide` does, in the open transaction, and applies its effects. If it throws, nothing has changed. */
  change<Result>(run: Run, decide: (t: Transition) => Result): Result {
    const { store, clock } = this.foundation;
    const t = new Transition(run, clock.nowMs(), this.host.world(run.head.namespace));
    let result: Result;
    let batch: Buffer | undefined;
    try {
      result = decide(t);
      finishTransition(t, run.partBytes);
      if (t.events.length > 0) batch = encodeEvents(t.events);
    } catch (error) {
      forEachParts(run, (parts) => parts.undo());
      throw error;
    }
    store.begin();
    if (run.head.transitions === 0) this.#rows.insert(run);
    if (batch) this.histories.append(run.key, run.head.nextEventId, batch);
    t.head.historyBytes += batch?.length ?? 0;
    t.head.transitions++;
    run.head = t.head;
    forEachParts(run, (parts) => parts.keep());
    this.#unsaved.set(run, t.needsListing || this.#unsaved.get(run) === true);
    this.#cache.touch(run);
    this.#tell(run.key, t);
    for (const effect of t.effects) this.#effects.push([run, effect]);
    this.#applyEffects();
    return result;
  }

  remove(run: Run): void {
    this.#rows.remove(run);
    this.histories.remove(run.key);
    this.#cache.delete(run.key);
    this.#unsaved.delete(run);
    this.#tell(run.key);
  }

  onCreate(listener: () => void): void {
    this.#createListeners.push(listener);
  }

  /** `listener` is called in the transaction that closes a run, once any run that follows it exists. */
  onClose(listener: (run: Run, event: HistoryEvent) => void): void {
    this.#closeListeners.push(listener);
  }

  /**
   * Asks `probe` now and at each change of the run, until it gives a value or `timeoutMs` has passed. It is asked in the
   * middle of a change, so it only looks.
   */
  until<Value>(
    call: Call,
    key: number,
    timeoutMs: number,
    probe: (run: Run | undefined, t?: Transition) => Value | undefined,
  ): Promise<Value | undefined> {
    const now = probe(this.byKey(key));
    if (now !== undefined) return Promise.resolve(now);
    return call.wait<Value>(timeoutMs, (deliver) => {
      const watcher: Watcher = (t) => {
        const value = probe(this.byKey(key), t);
        if (value !== undefined) deliver(value);
      };
      const watchers = this.#watchers.get(key) ?? new Set();
      this.#watchers.set(key, watchers.add(watcher));
      return () => {
        watchers.delete(watcher);
        if (watchers.size === 0) this.#watchers.delete(key);
      };
    });
  }

  #tell(key: number, t?: Transition): void {
    for (const watcher of this.#watchers.get(key) ?? []) watcher(t);
  }

  /**
   * An effect can change another run, whose effects join this queue. It is a loop and not recursion, because a chain of
   * children can be of any length.
   */
  #applyEffects(): void {
    if (this.#isApplying) return;
    this.#isApplying = true;
    try {
      for (const [run, effect] of this.#effects) {
        this.host.apply(run, effect);
        if (effect.type === 'closed') for (const listener of this.#closeListeners) listener(run, effect.event);
      }
    } catch (error) {
      throw this.foundation.store.abort(error);
    } finally {
      this.#isApplying = false;
      this.#effects = [];
    }
  }

  #save(): void {
    for (const [run, needsListing] of this.#unsaved) {
      this.host.beforeSave(run, needsListing);
      this.#rows.save(run);
    }
    this.#unsaved.clear();
  }

  #forget(): void {
    this.#cache.clear();
    this.#unsaved.clear();
    for (const key of this.#watchers.keys()) this.#tell(key);
  }
}

export function runKeyOf(runId: string): number {
  return Number.parseInt(runId.slice(-KEY_DIGITS), 16);
}
