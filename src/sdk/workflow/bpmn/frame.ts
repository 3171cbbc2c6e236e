import { CancellationScope, CancelledFailure, condition } from '@temporalio/workflow';
import { fault } from './data.js';
import { nameOf, run, Tally, tick } from './run.js';

/** How to undo an activity that has completed. */
export interface Undo {
  activityId: string;
  run(): Promise<void>;
}

/** A token that waits at a join. */
export interface Token {
  inlet: number;
  taken: boolean;
  /** Whether it would fire an inclusive join now. */
  canFire?: () => boolean;
  leave(): void;
}

export interface FrameOptions {
  /** Makes it the frame of a process or subprocess, which owns the tokens that are started in it. */
  scope?: { id: string; undos: Undo[] };
}

const frames = new WeakMap<CancellationScope, Frame>();

/** Threads that are stopped together: a process, a subprocess, or an activity that something can interrupt. */
export class Frame {
  readonly parent = Frame.find();
  readonly scope: FrameOptions['scope'];
  /** Where its tokens are, and those of the frames in it. */
  readonly positions = new Tally();
  readonly joins = new Map<string, Token[]>();
  threads = 0;
  isStopped = false;
  finishedAt = 0;
  failure: { error: unknown } | undefined;
  /** Returns whether an event here has taken the escalation. */
  onEscalation: ((code: string | undefined, from: Frame) => boolean) | undefined;
  private readonly cancellation = new CancellationScope();
  private moving = false;
  private busy = 0;

  constructor({ scope }: FrameOptions = {}) {
    this.parent?.throwIfStopped();
    this.scope = scope;
    frames.set(this.cancellation, this);
    for (const frame of this.parent?.lineage() ?? []) frame.busy += 1;
  }

  static current(): Frame {
    const frame = Frame.find();
    if (!frame) throw fault('A step of a diagram was called outside its process.');
    return frame;
  }

  private static find(): Frame | undefined {
    let scope: CancellationScope | undefined = CancellationScope.current();
    while (scope && !frames.has(scope)) scope = scope.parent;
    return scope && frames.get(scope);
  }

  get isOver(): boolean {
    return this.isStopped || this.threads === 0;
  }

  /** This frame, and those around it from the inside out. */
  lineage(): Frame[] {
    return [this, ...(this.parent?.lineage() ?? [])];
  }

  /** The frame of the process or subprocess. */
  owner(): Frame {
    return this.scope || !this.parent ? this : this.parent.owner();
  }

  /** Cancellation travels by promises, which is too slow to keep the next step from beginning. */
  throwIfStopped(): void {
    if (this.lineage().some(({ isStopped }) => isStopped)) throw new CancelledFailure('The token was interrupted.');
  }

  /** Runs something beside the threads, such as a timer. It is cancelled when they end. */
  within(action: () => Promise<void>): void {
    this.cancellation.run(action).catch((error: unknown) => this.fail(error));
  }

  start(thread: () => Promise<unknown>): void {
    this.threads += 1;
    this.setMoving(this.isStopped);
    void this.cancellation
      .run(thread)
      .catch((error: unknown) => this.fail(error))
      .then(() => {
        if (--this.threads > 0 || this.isStopped) return;
        this.finishedAt = tick();
        this.setMoving(true);
      });
  }

  /** Puts a token on an element, and returns the function that takes it off. */
  place(id: string): () => void {
    const tallies = [run.open, ...this.lineage().map(({ positions }) => positions)];
    for (const tally of tallies) tally.add(id);
    return () => {
      for (const tally of tallies.splice(0)) tally.add(id, -1);
    };
  }

  /** Keeps a token on an element while it works. */
  async stayAt<Result>(id: string, work: () => Promise<Result>): Promise<Result> {
    this.throwIfStopped();
    const lineage = this.lineage();
    const leave = this.place(id);
    for (const frame of lineage) frame.busy += 1;
    try {
      return await work();
    } finally {
      leave();
      for (const frame of lineage) frame.busy -= 1;
    }
  }

  fail(error: unknown): void {
    if (!this.isStopped) this.failure = { error };
    this.stop();
  }

  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    this.setMoving(true);
    this.cancellation.cancel();
  }

  /** A token that still waits at a join when all others have ended would wait for ever. */
  throwIfDeadlocked(): void {
    const [id] = [...this.joins].find(([, tokens]) => tokens.length > 0) ?? [];
    if (id !== undefined) throw fault(`Deadlock: ${nameOf(id)} waits for a token that cannot come.`);
  }

  /** Stops what still runs, and waits until it has tidied up. */
  async close(): Promise<void> {
    this.stop();
    for (const tokens of this.joins.values()) for (const token of tokens) token.leave();
    if (this.busy > 0) await CancellationScope.nonCancellable(() => condition(() => this.busy === 0));
    for (const frame of this.parent?.lineage() ?? []) frame.busy -= 1;
    this.setMoving(false);
  }

  private setMoving(moving: boolean): void {
    run.movingTokens += Number(moving) - Number(this.moving);
    this.moving = moving;
  }
}

/** Runs one element of the diagram, and counts it for the console. */
export async function perform<Result>(id: string, work: () => Promise<Result>): Promise<Result> {
  return await Frame.current().stayAt(id, async () => {
    run.entered.add(id);
    const result = await work();
    run.completed.add(id);
    return result;
  });
}
