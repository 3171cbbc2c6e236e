import { sleep } from '@temporalio/workflow';
import { fault, fieldsOf, merge } from './data.js';
import { Frame } from './frame.js';
import { listen, unreadMessages } from './inbox.js';
import { type Marker, nameOf, tick } from './run.js';
import { readTiming } from './time.js';

/**
 * Checking for an event and consuming it are separate steps, so that when several events race, only the winner is
 * consumed.
 */
export interface Watch {
  /** The tick at which it occurred, if it has. */
  occurredAt(): number | undefined;
  take(): void;
}

/** An event that a process can wait for. */
export interface CatchEvent<Data> extends Marker {
  watch?: (data: Data) => Watch;
  /** What it catches of all that is thrown inside. Without a code, everything of that kind. */
  catches?: { kind: 'error' | 'escalation' | 'cancel' | 'compensation'; code?: string | undefined };
}

/** A Temporal signal, which is kept until one event takes it. Its fields are added to the data. */
export function message(id: string, name: string): CatchEvent<object> {
  return {
    id,
    watch: (data) => ({
      occurredAt: () => unreadMessages(name)[0]?.at,
      take: () => merge(data, fieldsOf(unreadMessages(name).shift()?.payload)),
    }),
  };
}

/** A Temporal signal, which reaches every event that is waiting for it and no later one. */
export function signal(id: string, name: string): CatchEvent<object> {
  return {
    id,
    watch(data) {
      const listener = listen(name, id);
      return {
        occurredAt: () => listener.peek()?.at,
        take() {
          merge(data, fieldsOf(listener.peek()?.payload));
          listener.take();
        },
      };
    },
  };
}

/** `time` is an ISO 8601 duration, time or repeating interval. */
export function timer<Data = object>(id: string, time: string | ((data: Data) => unknown)): CatchEvent<Data> {
  return {
    id,
    watch(data) {
      const text = typeof time === 'string' ? time : time(data);
      const timing = typeof text === 'string' ? readTiming(text, Date.now()) : undefined;
      if (!timing) {
        throw fault(`The timer ${nameOf(id)} needs an ISO 8601 time, such as PT2H, but has ${JSON.stringify(text)}.`);
      }
      const firings: number[] = [];
      Frame.current().within(async () => {
        for (let count = 0, dueMs = timing.firstMs; count < timing.times; count += 1) {
          await sleep(Math.max(1, dueMs - Date.now()));
          firings.push(tick());
          // What was missed while no worker ran is not made up for.
          dueMs = timing.nextMs(dueMs) > Date.now() ? timing.nextMs(dueMs) : timing.nextMs(Date.now());
        }
      });
      return { occurredAt: () => firings[0], take: () => void firings.shift() };
    },
  };
}

/** Occurs when `test` holds, and again only after it has been false. */
export function conditional<Data>(id: string, test: (data: Data) => unknown): CatchEvent<Data> {
  return {
    id,
    watch(data) {
      let isSpent = false;
      return {
        occurredAt() {
          const holds = Boolean(test(data));
          isSpent &&= holds;
          return holds && !isSpent ? Infinity : undefined;
        },
        take: () => void (isSpent = true),
      };
    },
  };
}

/** Catches an error end event with this code, or a failure of an activity or called process with it as its type. */
export function errorCatch(id: string, code?: string): CatchEvent<object> {
  return { id, catches: { kind: 'error', code } };
}

/** A task has no inside that could escalate, so the Temporal signal `name` does it from outside. */
export function escalationCatch(id: string, name: string, code?: string): CatchEvent<object> {
  return { ...signal(id, name), catches: { kind: 'escalation', code } };
}

export function cancelCatch(id: string): CatchEvent<object> {
  return { id, catches: { kind: 'cancel' } };
}

export function compensationCatch(id: string): CatchEvent<object> {
  return { id, catches: { kind: 'compensation' } };
}
