import { defineQuery, log, rootCause, setHandler } from '@temporalio/workflow';
import type { CarriedMail } from './mailbox.js';
import type { RenewalOptions } from './continue-as-new.js';
import { isRefusal } from './answers.js';
import { serve, type Service } from './serve.js';

const SNOOZE_MS = 60_000;

/** What one run of an entity hands to the next. Only `state` is meant to be read. */
export interface CarriedEntity<State> {
  state: State;
  mail: CarriedMail;
}

export interface EntityOptions<State extends object> extends RenewalOptions<CarriedEntity<State>> {
  /** Plain JSON, which handlers change in place. */
  initialState: State;
  /** Each takes the signal, the update and the request of its name. They run one at a time, in order of arrival. */
  handlers?: Record<string, (state: State, input: never) => unknown>;
  queries?: Record<string, (state: State, input: never) => unknown>;
  /** `ring` runs, as a handler does, once the time that `dueAt` gives has come. Unless it moves or clears that time, it rings again a minute later. */
  alarm?: { dueAt: (state: State) => number | undefined; ring: (state: State) => unknown };
  /** Ends the workflow, after the messages that have already arrived. */
  isDone?: (state: State) => boolean;
}

/** Keeps a state for as long as it takes, continuing as new without losing a message. Gives the final state. */
export async function runEntity<State extends object>(options: EntityOptions<State>): Promise<State> {
  const { carried, handlers = {}, queries = {}, alarm, isDone } = options;
  const state = carried?.state ?? options.initialState;
  for (const [name, read] of Object.entries(queries)) {
    setHandler(defineQuery<unknown, [never]>(name), (input) => read(state, input));
  }
  await serve(
    {
      handlers: new Map(Object.entries(handlers).map(([name, run]) => [name, (input: never) => run(state, input)])),
      concurrency: 1,
      mail: carried?.mail,
      carry: (mail) => ({ state, mail }),
      isDone: () => isDone?.(state) ?? false,
      alarm: alarm && snoozing(state, alarm),
    },
    options,
  );
  return state;
}

/** An alarm that fails must neither end the entity nor ring without pause. */
function snoozing<State extends object>(
  state: State,
  { dueAt, ring }: NonNullable<EntityOptions<State>['alarm']>,
): Service<unknown>['alarm'] {
  let snoozed: { dueMs: number | undefined; untilMs: number } | undefined;
  return {
    dueMs() {
      const dueMs = dueAt(state) ?? undefined;
      return dueMs !== undefined && dueMs === snoozed?.dueMs ? snoozed.untilMs : dueMs;
    },
    async ring() {
      const dueMs = dueAt(state);
      try {
        await ring(state);
      } catch (error) {
        if (!isRefusal(error)) throw error;
        log.warn('An alarm failed', { reason: rootCause(error) });
      }
      snoozed = dueAt(state) === dueMs ? { dueMs, untilMs: Date.now() + SNOOZE_MS } : undefined;
    },
  };
}
