import type { common } from '../../../engine/protocol/proto.js';
import type { CallbackMessage } from '../callbacks/protocol.js';
import { type Command, completeRun, failRun, recordMarker } from './commands.js';
import { CancelledError, storeError, toError } from '../errors.js';
import type { Delivery, Entry, Journal, Outcome } from './journal.js';
import { describeLabel, type Label } from './label.js';
import { toPayloads } from './payloads.js';
import { type Pending, OperationScope } from '../operations/scope.js';
import type { DurableLogger } from '../types.js';

/** Steps and invocations that one run has under way; the rest wait their turn. A server refuses more than 2,000. */
const MAX_UNDERWAY = 1000;

export interface RunInfo {
  workflowId: string;
  runId: string;
  /** The id that the run had before any reset. */
  originalRunId: string;
  taskQueue: string;
  taskTimeoutMs: number;
  logger: DurableLogger;
  /** The function has run before up to this event, and has logged what it had to say. */
  replayUntilEventId: number;
}

/** A step's body that is running in this process. */
export interface Work {
  readonly label: Label;
  readonly startedMs: number;
  readonly abort: AbortController;
  readonly outcome: Promise<common.IPayloads>;
}

type Body = (abort: AbortController) => Outcome | Promise<Outcome>;

interface Operation extends Pending {
  readonly entry: Entry;
  readonly source: Body | Command;
  work?: Work;
  isCancelled?: boolean;
  deliver(outcome: Outcome): void;
}

/** Resolves once every promise reaction that is ready has run, and those that they make ready. */
export function drainMicrotasks(): Promise<void> {
  // A tick that is queued from a microtask runs only when no microtask is left.
  return new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
}

/**
 * One pass through a run's function. Live or replayed, the function hears an outcome only from history, so that it
 * never acts on what is not on disk, and both cases take the same path.
 */
export class Execution {
  readonly scopes = new Set<OperationScope>();
  readonly running = new Set<Work>();
  readonly commands: Command[] = [];
  /** The command that closes the run, once the function has ended. */
  closing: Command | undefined;
  /** Why this pass cannot go on. The run stays open, and is tried again. */
  fault: Error | undefined;
  isCancelled = false;
  isReplaying: boolean;
  /** The function has moved since the last `launch`. */
  hasNews = false;
  onNews: (() => void) | undefined;

  readonly #root = new OperationScope(this);
  readonly #operations = new Map<string, Operation>();
  readonly #withdrawn = new Set<Entry>();
  readonly #inboxes = new Map<string, { unread: CallbackMessage[]; listener?: (message: CallbackMessage) => void }>();
  #deliveredCount = 0;
  #conversionCount = 0;
  #caller: OperationScope | 'step' | undefined;

  constructor(
    readonly info: RunInfo,
    readonly journal: Journal,
  ) {
    this.isReplaying = info.replayUntilEventId > 0;
  }

  start(body: (scope: OperationScope) => Promise<unknown>): void {
    void this.runBody(this.#root, body)
      .then(completeRun)
      .catch((error: unknown) => failRun(error, this.isCancelled))
      .then((closing) => {
        this.closing = closing;
        this.wake();
      });
  }

  wake(): void {
    this.hasNews = true;
    this.onNews?.();
  }

  /** Runs a scope's code to its end. To end before an operation that history holds is a change of code. */
  async runBody<Value>(scope: OperationScope, body: (scope: OperationScope) => Promise<Value>): Promise<Value> {
    let ending = 'returns';
    try {
      return await this.#callAs(scope, () => body(scope));
    } catch (error) {
      ending = `throws "${toError(error).message}"`;
      throw error;
    } finally {
      const missed = scope.isOver ? undefined : this.journal.entries.get(scope.nextKey);
      if (missed) this.#mismatch(missed.label, ending);
      scope.abandon();
    }
  }

  /** Every part of the function is waiting for an operation, so only history can move it. */
  get isBlocked(): boolean {
    if (this.#conversionCount > 0 || this.#root.isOver) return false;
    for (const scope of this.scopes) if (scope.awaitedCount === 0) return false;
    return true;
  }

  get hasUndelivered(): boolean {
    return this.#deliveredCount < this.journal.deliveries.length;
  }

  /** Tells the function what history holds, one thing at a time, for as long as it is ready to hear. */
  async advance(): Promise<void> {
    await drainMicrotasks();
    while (!this.fault && !this.#root.isOver && this.#conversionCount === 0) {
      const delivery = this.journal.deliveries[this.#deliveredCount];
      if (!delivery) return;
      const isExpected = delivery.type === 'outcome' && delivery.entry.isClaimed;
      if (!isExpected && !this.isBlocked) return;
      this.#deliveredCount++;
      this.isReplaying = delivery.eventId <= this.info.replayUntilEventId;
      this.#deliver(delivery);
      if (isExpected || delivery.type !== 'outcome') await drainMicrotasks();
    }
  }

  /** Starts what the function has asked for and history lacks, and withdraws what it no longer wants. */
  launch(): void {
    this.hasNews = false;
    for (const entry of this.#withdrawn) {
      if (entry.stop) this.commands.push(entry.stop);
      if (entry.stop || entry.outcome || !entry.isUnderway) this.#withdrawn.delete(entry);
    }
    let underwayCount = 0;
    for (const operation of this.#operations.values()) {
      const { entry, source } = operation;
      const isTimer = typeof source !== 'function' && source.startTimerCommandAttributes;
      if (entry.outcome || (!isTimer && ++underwayCount > MAX_UNDERWAY) || entry.isUnderway) continue;
      entry.isUnderway = true;
      if (typeof source === 'function') this.#run(operation, source);
      else this.commands.push(source);
    }
  }

  /**
   * Gives an operation's recorded outcome. If there is none, `source` makes it: a body is run and its outcome stored,
   * and a command is sent. Cancellation rejects a command's promise at once, and only asks a body to stop.
   */
  request(
    scope: OperationScope,
    label: Label,
    source: Body | Command,
  ): { outcome: Promise<Outcome>; withdraw(): void } {
    const entry = this.#claim(label);
    if (!entry || scope.isOver) return { outcome: new Promise(() => {}), withdraw() {} };
    if (entry.isDelivered && entry.outcome) return { outcome: Promise.resolve(entry.outcome), withdraw() {} };
    let operation!: Operation;
    const outcome = new Promise<Outcome>((resolve, reject) => {
      const forget = (): void => {
        this.#operations.delete(label.key);
        scope.pending.delete(operation);
      };
      const interrupt = (): void => {
        operation.work?.abort.abort(new CancelledError());
        this.#withdrawn.add(entry);
      };
      operation = {
        entry,
        source,
        deliver(recorded) {
          forget();
          resolve(recorded);
        },
        abandon() {
          forget();
          interrupt();
        },
        cancel() {
          operation.isCancelled = true;
          interrupt();
          if (typeof source === 'function') return;
          forget();
          reject(new CancelledError());
        },
      };
    });
    this.#operations.set(label.key, operation);
    scope.pending.add(operation);
    this.wake();
    return { outcome, withdraw: () => operation.abandon() };
  }

  /** Records that an operation was reached, without waiting for that to be stored. */
  note(label: Label): void {
    const isKnown = this.journal.entries.has(label.key);
    if (this.#claim(label) && !isKnown) this.commands.push(recordMarker(label));
    this.wake();
  }

  listen(secret: string, listener: (message: CallbackMessage) => void): void {
    const inbox = this.#inbox(secret);
    inbox.listener = listener;
    for (const message of inbox.unread.splice(0)) listener(message);
  }

  /**
   * Runs a custom serialiser outside a step. Nothing is delivered meanwhile, so its speed cannot change the order of
   * things, and its failure stops the pass, because a failure that is not recorded would not repeat on replay.
   */
  async convert<Value>(conversion: () => Value | Promise<Value>): Promise<Value> {
    this.#conversionCount++;
    try {
      return await conversion();
    } catch (cause) {
      this.fault ??= new Error(`A serdes failed: ${toError(cause).message}`, { cause });
      return await new Promise(() => {});
    } finally {
      this.#conversionCount--;
      this.wake();
    }
  }

  /** Catches the usual misuses of a context. It sees only as far as a body's first `await`. */
  checkCaller(scope: OperationScope): void {
    if (this.#caller === 'step') {
      throw new TypeError('A step cannot contain durable operations. Group them with runInChildContext.');
    }
    if (this.#caller && this.#caller !== scope) {
      throw new TypeError("A child context must use the context that it is given, not its parent's.");
    }
  }

  /** Ends the pass. The function is never resumed, and is collected with everything that it holds. */
  unload(): void {
    for (const work of this.running) work.abort.abort(new CancelledError('The step is no longer needed here.'));
    this.running.clear();
    for (const scope of this.scopes) scope.isOver = true;
  }

  #claim(label: Label): Entry | undefined {
    const entry = this.journal.entryFor(label);
    if (entry.label.kind !== label.kind || entry.label.name !== label.name) {
      this.#mismatch(entry.label, `asks for ${describeLabel(label)}`);
      return undefined;
    }
    entry.isClaimed = true;
    return entry;
  }

  #mismatch(recorded: Label, now: string): void {
    this.fault ??= new Error(
      `The code no longer matches the run: operation ${recorded.key} was recorded as ${describeLabel(recorded)}, ` +
        `but the code now ${now}. The run goes on once the code matches again.`,
    );
    this.wake();
  }

  #deliver(delivery: Delivery): void {
    if (delivery.type === 'outcome') {
      const { entry } = delivery;
      entry.isDelivered = true;
      this.#operations.get(entry.label.key)?.deliver(entry.outcome ?? {});
    } else if (delivery.type === 'callback') {
      const inbox = this.#inbox(delivery.message.secret);
      if (inbox.listener) inbox.listener(delivery.message);
      else inbox.unread.push(delivery.message);
    } else if (!this.isCancelled) {
      this.isCancelled = true;
      this.#root.cancel();
    }
  }

  #inbox(secret: string): { unread: CallbackMessage[]; listener?: (message: CallbackMessage) => void } {
    let inbox = this.#inboxes.get(secret);
    if (!inbox) this.#inboxes.set(secret, (inbox = { unread: [] }));
    return inbox;
  }

  #run(operation: Operation, body: Body): void {
    const { label } = operation.entry;
    const abort = new AbortController();
    if (operation.isCancelled) abort.abort(new CancelledError());
    const what = `The result of ${describeLabel(label)}`;
    const produce = async (): Promise<common.IPayloads> => {
      try {
        return toPayloads(await this.#callAs('step', () => body(abort)), what);
      } catch (error) {
        return toPayloads({ error: storeError(error) }, what);
      }
    };
    const work: Work = { label, abort, startedMs: performance.now(), outcome: produce() };
    operation.work = work;
    this.running.add(work);
    void work.outcome.then((outcome) => {
      // Work that has left the set was leased, and reports through its activity, or was unloaded.
      if (!this.running.delete(work)) return;
      this.commands.push(recordMarker(label, outcome));
      this.wake();
    });
  }

  #callAs<Value>(caller: OperationScope | 'step', call: () => Value): Value {
    const previous = this.#caller;
    this.#caller = caller;
    try {
      return call();
    } finally {
      this.#caller = previous;
    }
  }
}
