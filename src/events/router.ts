import type { Logger } from 'pino';
import type { Database } from '../database/index.js';
import { startLocalBus } from './bus.js';
import type { Destinations } from './destinations.js';
import { Dispatcher, type RetryPolicy } from './dispatcher.js';
import type { JetStreamOptions } from './jetstream-bus.js';
import { endLeases } from './lanes.js';
import { type Closable, closeTogether, Loop } from '../background/loop.js';
import type { Namespaces } from '../temporal/index.js';
import { type Retention, startPruning } from './retention.js';
import { sendToWebhook } from './send-to-webhook.js';
import { sendToWorkflow } from './send-to-workflow.js';
import { WorkflowEnds } from './workflow-ends.js';

export interface RouterOptions {
  database: Database;
  namespaces: Namespaces;
  destinations: Destinations;
  retry: RetryPolicy;
  retention: Retention;
  log: Logger;
  /** Left out, the outbox is read in process. */
  jetStream?: JetStreamOptions;
}

const WORKFLOW_END_POLL_MS = 500;
const CLOCK_STEP_MS = 1000;

async function startBus({ database, log, jetStream }: RouterOptions): Promise<Closable> {
  if (!jetStream) return startLocalBus(database, log);
  const { JetStreamBus } = await import('./jetstream-bus.js');
  return new JetStreamBus(database, log, jetStream);
}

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
  const { database, namespaces, destinations, retry, retention, log } = options;
  if (database.dialect === 'sqlite') await endLeases(database);
  const shared = { database, retry, log };
  const ends = new WorkflowEnds(database, namespaces);
  const parts = [
    await startBus(options),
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
    new Loop({ purpose: 'look for workflows that ended', everyMs: WORKFLOW_END_POLL_MS, log }, () => ends.poll()),
    startPruning(database, retention, log),
  ];
  return closeTogether(parts);
}
