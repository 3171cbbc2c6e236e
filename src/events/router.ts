import type { Logger } from 'pino';
import type { Database } from '../database/index.js';
import type { Destinations } from './outlets/destinations.js';
import { Dispatcher, type RetryPolicy } from './dispatcher.js';
import type { JetStreamOptions } from './outlets/stream-connection.js';
import { startRouting } from './routing.js';
import { endLeases } from './lanes.js';
import { type Closable, closeTogether, Loop } from '../background/loop.js';
import type { Namespaces } from '../temporal/index.js';
import { type Retention, startPruning } from './retention.js';
import { sendToWebhook } from './outlets/send-to-webhook.js';
import { sendToWorkflow } from './send-to-workflow.js';

export interface RouterOptions {
  database: Database;
  namespaces: Namespaces;
  destinations: Destinations;
  retry: RetryPolicy;
  retention: Retention;
  log: Logger;
  /** Where events are published for other systems. */
  jetStream?: JetStreamOptions;
}

const CLOCK_STEP_MS = 1000;

/** After a step back, retries and leases would hold up their lanes until the clock had come round again. */
function watchClock(database: Database, log: Logger): Closable {
  let lastOffsetMs = -Infinity;
  return new Loop({ purpose: 'follow the clock', everyMs: CLOCK_STEP_MS, log }, async () => {
    const offsetMs = Date.now() - performance.now();
    if (offsetMs < lastOffsetMs - CLOCK_STEP_MS) await endLeases(database);
    lastOffsetMs = offsetMs;
  });
}

/** Starts this process's share of routing. Any number of processes may do so on one PostgreSQL database. */
export async function startRouter(options: RouterOptions): Promise<Closable> {
  const { database, namespaces, destinations, retry, retention, jetStream, log } = options;
  if (database.dialect === 'sqlite') await endLeases(database);
  const shared = { database, retry, log };
  const outlet =
    jetStream && (await (await import('./outlets/jetstream.js')).JetStreamOutlet.start(database, log, jetStream));
  const parts = [
    ...(outlet ? [outlet] : []),
    startRouting(database, log),
    new Dispatcher({
      ...shared,
      channel: 'workflow',
      send: (delivery, event) => sendToWorkflow(database, namespaces, delivery, event),
    }),
    new Dispatcher({
      ...shared,
      channel: 'webhook',
      send: (delivery, event) => sendToWebhook(database, destinations, delivery, event),
    }),
    watchClock(database, log),
    startPruning(database, { ...retention, stream: jetStream?.stream }, log),
  ];
  return closeTogether(parts);
}
