import { offerWork } from '../offer-work.js';
import type { Person } from '../person.js';
import type { Screen } from '../screen.js';
import type { Text } from '../text.js';
import type { WorkChange } from '../work-listing.js';
import { merge } from './data.js';
import { perform } from './frame.js';
import { atRest, chore, type Step } from './run.js';

type Objection = Text | undefined | void;

/** The screen of a user task. Its properties are the data, and its answer is added to the data. */
export interface TaskScreen<Data, Answer extends object = object> extends Screen<Data, Answer> {
  /** Changes how the work is offered: its title, priority, due time or assignee. */
  offer?(data: Data): WorkChange;
  /** Returns what is wrong with a well-formed answer, or nothing to accept it. */
  check?(answer: Answer, data: Data): Objection | Promise<Objection>;
}

export interface UserTaskOptions {
  role: string;
  title: string;
  /** The ids of the user tasks that the same person goes on with, if the token comes straight to one. */
  next?: string[];
}

/** The people who have just answered, each with the tasks that they would go on with. */
const available = new Map<Person, string[]>();

export function userTask<Data extends object>(
  id: string,
  screen: TaskScreen<Data>,
  options: UserTaskOptions,
): Step<Data> {
  const { role, title, next = [] } = options;
  return (data) =>
    perform(id, async () => {
      const [person = await offerWork({ role, title, ...screen.offer?.(data) })] =
        [...available].find(([, ids]) => ids.includes(id)) ?? [];
      available.delete(person);
      try {
        merge(data, await person.ask(screen, data, { check: (given) => screen.check?.(given, data) }));
        available.set(person, next);
      } finally {
        // The token does not wait for the work list, or a timer could still interrupt a step that has been answered.
        chore(() => release(person));
      }
    });
}

async function release(person: Person): Promise<void> {
  if (available.has(person)) {
    await atRest();
    if (!available.delete(person)) return;
  }
  await person.finish();
}
