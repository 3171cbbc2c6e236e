import { condition } from '@temporalio/workflow';
import type { CatchEvent } from './catch-events.js';
import { Frame, perform } from './frame.js';
import { type Marker, run, type Step } from './run.js';
import { type Reaction, supervise } from './supervise.js';

type Events<Data, Name extends string> = Record<Name, CatchEvent<NoInfer<Data>>>;

export interface Boundary<Data, Name extends string> {
  interruptedBy?: Events<Data, Name>;
  meanwhile?: Reaction<NoInfer<Data>>[];
}

/** Runs an activity with its boundary events. Returns the name of the one that interrupted it, or `'done'`. */
export async function withBoundary<Data, Name extends string = never>(
  data: Data,
  activity: Step<NoInfer<Data>>,
  { interruptedBy, meanwhile = [] }: Boundary<Data, Name>,
): Promise<Name | 'done'> {
  const entries = Object.entries<CatchEvent<Data>>(interruptedBy ?? {});
  const reactions = entries.map(([, event]) => ({ event, interrupting: true }));
  const interruption = await supervise(new Frame(), data, () => activity(data), [...reactions, ...meanwhile]);
  return (entries.find(([, event]) => event === interruption?.event)?.[0] as Name | undefined) ?? 'done';
}

/** An event-based gateway: returns the name of the event that occurs first. */
export async function firstOf<Data, Name extends string>(
  data: Data,
  gateway: Marker,
  events: Events<Data, Name>,
): Promise<Name> {
  return (await perform(gateway.id, () => withBoundary(data, waitForEver, { interruptedBy: events }))) as Name;
}

export async function waitFor<Data>(data: Data, event: CatchEvent<NoInfer<Data>>): Promise<void> {
  await Frame.current().stayAt(event.id, async () => {
    run.entered.add(event.id);
    await withBoundary(data, waitForEver, { interruptedBy: { event } });
    // The event was counted once when the token began to wait, and again when it occurred.
    run.entered.add(event.id, -1);
  });
}

function waitForEver(): Promise<void> {
  return condition(() => false);
}

/** Starts a branch that no join waits for. The process or subprocess ends only after it. */
export function inBackground<Data>(data: Data, branch: Step<NoInfer<Data>>): void {
  const frame = Frame.current();
  frame.throwIfStopped();
  frame.owner().start(() => branch(data));
}
