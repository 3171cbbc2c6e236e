// The state of the one run that this module belongs to: the sandbox gives each run its own copy of the variables.
import { CancellationScope, condition } from '@temporalio/workflow';
import type { Diagram, Progress, Shape } from './protocol.js';

/** An element of the diagram. */
export interface Marker {
  id: string;
}

/** A part of a process. It reads the data, and adds its results to it. */
export type Step<Data> = (data: Data) => Promise<void>;

export class Tally extends Map<string, number> {
  add(id: string, change = 1): void {
    const count = (this.get(id) ?? 0) + change;
    if (count === 0) this.delete(id);
    else this.set(id, count);
  }
}

export const run = {
  diagram: undefined as Diagram | undefined,
  /** The event that started the run. */
  startEvent: undefined as { id: string; type: string } | undefined,
  entered: new Tally(),
  completed: new Tally(),
  open: new Tally(),
  /** The messages that found no run of the other pool. */
  undelivered: [] as string[],
  /** Tokens that have left one element and not yet reached the next. */
  movingTokens: 0,
  chores: 0,
};

let clock = 0;

/** Puts in order what happens within one workflow task, where the time stands still. */
export function tick(): number {
  return ++clock;
}

export function shapeOf(id: string): Shape | undefined {
  return run.diagram?.shapes.find((shape) => shape.id === id);
}

export function nameOf(id: string): string {
  const label = shapeOf(id)?.label;
  return label ? `"${label}" (${id})` : id;
}

export function passed(id: string): void {
  run.entered.add(id);
  run.completed.add(id);
}

export function progress(): Progress {
  return { entered: [...run.entered], completed: [...run.completed], open: [...run.open] };
}

/** Waits until `test` holds while every token is at rest. */
export async function atRest(test: () => boolean = () => true): Promise<void> {
  // `condition` tests once straight away, and after that only when no code is ready to run.
  let calls = 0;
  await condition(() => calls++ > 0 && run.movingTokens === 0 && test());
}

/** Tidying up, which no token waits for and nothing cancels. The run ends only after it. */
export function chore(work: () => Promise<void>): void {
  run.chores += 1;
  void CancellationScope.nonCancellable(work).finally(() => (run.chores -= 1));
}
