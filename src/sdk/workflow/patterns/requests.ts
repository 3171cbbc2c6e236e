import type { CarriedMail } from './mailbox.js';
import type { RenewalOptions } from './continue-as-new.js';
import { serve } from './serve.js';

/** What one run of a request server hands to the next. */
export interface CarriedRequests {
  mail: CarriedMail;
}

export interface ServeRequestsOptions extends RenewalOptions<CarriedRequests> {
  /** Requests handled at one time, 10 unless given. */
  concurrency?: number;
}

/** Answers requests, by update, by query or by callback activity as each caller chooses, until it is cancelled. */
export async function serveRequests(
  handlers: Record<string, (input: never) => unknown>,
  options: ServeRequestsOptions = {},
): Promise<void> {
  const { concurrency = 10, carried } = options;
  if (!(concurrency >= 1)) throw new RangeError(`concurrency must be at least 1, but found ${concurrency}.`);
  await serve(
    {
      handlers: new Map(Object.entries(handlers)),
      concurrency,
      mail: carried?.mail,
      carry: (mail) => ({ mail }),
      isDone: () => false,
    },
    options,
  );
}
