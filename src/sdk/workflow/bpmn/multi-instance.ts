import { changes, fault, merge } from './data.js';
import { Frame } from './frame.js';
import type { Step } from './run.js';
import { supervise } from './supervise.js';

const MAX_INSTANCES = 10_000;

export interface Instances<Data> {
  /** A list, or how many times. */
  items: unknown;
  /** The variable that holds an instance's item. */
  as: keyof Data & string;
  /** How many run at once. */
  concurrency: number;
  /** Gathers a value from each instance, in the order of the items. */
  collect?: { into: keyof Data & string; value: (data: Data) => unknown };
  /** Tested after each instance. Once it holds, the others are cancelled. */
  until?: (data: Data) => unknown;
}

function listOf(items: unknown): unknown[] {
  const length = Array.isArray(items) ? items.length : items;
  if (typeof length !== 'number' || !Number.isInteger(length) || length < 0 || length > MAX_INSTANCES) {
    const found = typeof length === 'number' ? length : JSON.stringify(items)?.slice(0, 100);
    throw fault(`A multi-instance activity needs a list or a count of at most ${MAX_INSTANCES}, but has ${found}.`);
  }
  return Array.isArray(items) ? [...items] : Array.from({ length }, (_, index) => index + 1);
}

/** Runs an activity for each item, on a copy of the data. What an instance changes is added to the data when it ends. */
export async function forEach<Data extends object>(
  data: Data,
  activity: Step<NoInfer<Data>>,
  { items, as, concurrency, collect, until }: Instances<NoInfer<Data>>,
): Promise<void> {
  const list = listOf(items);
  const results: unknown[] = list.map(() => null);
  const frame = new Frame();
  let started = 0;
  let completed = 0;
  let isEnough = false;

  async function work(): Promise<void> {
    while (started < list.length && !isEnough) {
      const index = started++;
      const before = { ...data, [as]: list[index], loopCounter: index + 1 };
      const instance = { ...before };
      await activity(instance);
      completed += 1;
      merge(data, changes({ ...before, [as]: instance[as] }, instance));
      results[index] = collect?.value(instance) ?? null;
      isEnough ||= Boolean(until?.({ ...instance, ...data, ...counts(list.length, started - completed, completed) }));
    }
    if (isEnough) frame.stop();
  }

  await supervise(frame, data, () => Promise.all(list.slice(0, concurrency).map(work)));
  if (collect) merge(data, { [collect.into]: results });
}

/** Under the names of the standard, and the shorter ones that some tools use. */
function counts(all: number, active: number, completed: number): object {
  return {
    numberOfInstances: all,
    numberOfActiveInstances: active,
    numberOfCompletedInstances: completed,
    nrOfInstances: all,
    nrOfActiveInstances: active,
    nrOfCompletedInstances: completed,
  };
}
