// A bus carries committed events from the outbox to `routeEvents`.
import type { Logger } from 'pino';
import { type Database, OUTBOX_CHANNEL, type Queries } from '../database/index.js';
import { EVENTS_PER_PASS, routeEvents } from './lanes.js';
import { type Closable, Loop } from '../background/loop.js';
import { listensTo, triggersFor } from './plan.js';

const OUTBOX_POLL_MS = 1000;

export function unroutedEvents({ db }: Queries) {
  return db.selectFrom('outbox').where('routedAt', 'is', null).orderBy('sequence').limit(EVENTS_PER_PASS);
}

/** Runs `pass` after each commit that raised events, and now and then in case word of one was lost. */
export function watchOutbox(database: Database, log: Logger, pass: (isTimed: boolean) => Promise<boolean>): Closable {
  const wakeOn = { database, channel: OUTBOX_CHANNEL };
  return new Loop({ purpose: 'route events', everyMs: OUTBOX_POLL_MS, log, wakeOn }, pass);
}

/** The outbox, read in process. */
export function startLocalBus(database: Database, log: Logger): Closable {
  return watchOutbox(database, log, async (isTimed) => {
    const events = await unroutedEvents(database).select(['sequence', 'tenantId', 'type']).execute();
    const isFull = events.length === EVENTS_PER_PASS;
    for (const tenantId of new Set(events.map((event) => event.tenantId))) {
      const own = events.filter((event) => event.tenantId === tenantId);
      // Events that nobody wants wait for the timer, so that a picker's step does not pay a commit to mark them.
      const isWanted = async (): Promise<boolean> =>
        (await triggersFor(database, tenantId, own)).some((trigger) => own.some((event) => listensTo(trigger, event)));
      if (isTimed || isFull || (await isWanted())) await routeEvents(database, tenantId, own.at(-1)!.sequence);
    }
    return isFull;
  });
}
