import type { Change } from './scope.js';

type Handler<Value> = (change: Change, values: Value[]) => Promise<void>;

let count = 0;

/**
 * Something that happens in a change and has consequences in the same transaction, such as stock becoming free. The
 * code that notes it need not know the code that handles it, and many notes cost one call of each handler.
 */
export class FollowUp<Value = string> {
  readonly #rank = count++;
  readonly #handlers: Handler<Value>[] = [];

  handle(handler: Handler<Value>): void {
    this.#handlers.push(handler);
  }

  note(change: Change, values: readonly Value[]): void {
    if (values.length === 0) return;
    const { followUps } = change;
    const pending = followUps.get(this.#rank) ?? { values: new Set(), handlers: this.#handlers as Handler<unknown>[] };
    followUps.set(this.#rank, pending);
    for (const value of values) pending.values.add(value);
  }
}

/**
 * Handles all that has been noted, always the follow-up that was defined first. Every change ends with this. An
 * operation calls it sooner if its result should show the consequences.
 */
export async function runFollowUps(change: Change): Promise<void> {
  const { followUps } = change;
  while (followUps.size > 0) {
    const rank = Math.min(...followUps.keys());
    const { values, handlers } = followUps.get(rank)!;
    followUps.delete(rank);
    for (const handler of handlers) await handler(change, [...values]);
  }
}
