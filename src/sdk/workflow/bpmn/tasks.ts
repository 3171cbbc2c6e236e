import { type ActivityOptions, proxyActivities } from '@temporalio/workflow';
import { fault, merge } from './data.js';
import { Frame, perform } from './frame.js';
import { nameOf, type Step } from './run.js';

type Activity<Data, Result> = (data: Data) => Promise<Result>;

/** Like `proxyActivities`, with further options for some activities by name. */
export function activitiesWith<Activities>(
  options: ActivityOptions,
  byName: Record<string, ActivityOptions | undefined>,
): Activities {
  const get = (_: object, name: string): unknown => proxyActivities({ ...options, ...byName[name] })[name];
  return new Proxy({}, { get }) as Activities;
}

/** Runs an activity with the data, and adds the fields that it returns. */
export function task<Data extends object>(id: string, activity: Activity<Data, unknown>): Step<Data> {
  return (data) => perform(id, async () => merge(data, await activity(data)));
}

/** Asks an activity something about an element, such as which items it is to be run for. */
export function question<Data, Answer>(id: string, activity: Activity<Data, Answer>): Activity<Data, Answer> {
  return (data) => Frame.current().stayAt(id, () => activity(data));
}

function checked<Label extends string>(id: string, labels: readonly Label[], chosen: unknown): Label {
  if (labels.includes(chosen as Label)) return chosen as Label;
  throw fault(`${nameOf(id)} must be decided as one of ${JSON.stringify(labels)}, not as ${JSON.stringify(chosen)}.`);
}

/** A gateway whose branches have only labels: an activity chooses one. */
export function decision<Data, const Label extends string>(
  id: string,
  activity: Activity<Data, NoInfer<Label>>,
  labels: readonly Label[],
): Activity<Data, Label> {
  return async (data) => checked(id, labels, await perform(id, () => activity(data)));
}

/** An inclusive gateway whose branches have only labels: an activity chooses any number. */
export function selection<Data, const Label extends string>(
  id: string,
  activity: Activity<Data, NoInfer<Label>[]>,
  labels: readonly Label[],
): Activity<Data, Label[]> {
  return async (data) => [await perform(id, () => activity(data))].flat().map((chosen) => checked(id, labels, chosen));
}

/** A gateway right after a user task: the person has chosen a label, in the field `name` of the screen. */
export function answer<const Label extends string>(
  id: string,
  name: string,
  labels: readonly Label[],
): (data: object) => Label {
  return (data) => checked(id, labels, (data as Record<string, unknown>)[name]);
}
