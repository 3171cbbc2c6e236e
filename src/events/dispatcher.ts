import type { Logger } from 'pino';
import { Counter } from 'prom-client';
import { tracer } from '../telemetry/tracing.js';
import { eventOf } from './event-log.js';
import { type Attempt, DELIVERY_CHANNEL, nextDueTime, settle, takeDue, targetKey } from './lanes.js';
import { describeError, LOOK_ANYWAY_MS, Loop, msUntil } from '../background/loop.js';
import { type Database, isDatabaseUnavailable, type StoredEvent, timeFromNow } from '../database/index.js';
import type { Delivery } from './plan.js';
import { EngineError, hasStatus, Status } from '../temporal/index.js';

export interface RetryPolicy {
  /** Failed attempts before a delivery becomes a dead letter. */
  maxAttempts: number;
  /** The first wait. It doubles with each failure, up to an hour. */
  backoffMs: number;
}

export type Sent = Pick<Attempt, 'outcome'> & Partial<Pick<Attempt, 'runId' | 'error'>>;

export interface DispatcherOptions {
  database: Database;
  log: Logger;
  channel: Delivery['channel'];
  retry: RetryPolicy;
  /** Makes one attempt. It throws to have it tried again. */
  send: (delivery: Delivery, event: StoredEvent) => Promise<Sent>;
}

const MAX_IN_FLIGHT = 128;
/** A target with this many in flight gets no more, so that one that hangs leaves room for the others. */
const TARGET_SHARE = 16;
/** The pause after taking all that was due. */
const PAUSE_MS = 250;
const OUTAGE_WAIT_MS = 1000;
const MAX_BACKOFF_MS = 3_600_000;
const MAX_ERROR_LENGTH = 2000;

const attemptCount = new Counter({
  name: 'waybill_delivery_attempts_total',
  help: 'Attempts that this process made to deliver an event. PENDING ones are tried again.',
  labelNames: ['channel', 'outcome'],
});

/** Takes the due deliveries of one channel, sends them side by side, and records their outcomes in shared commits. */
export class Dispatcher {
  readonly #inFlight = new Map<Delivery, Promise<void>>();
  readonly #unrecorded = new Map<string, [Delivery, Attempt][]>();
  readonly #restingUntilMs = new Map<string, number>();
  readonly #loop: Loop;

  constructor(private readonly options: DispatcherOptions) {
    const { database, channel, log } = options;
    const wakeOn = { database, channel: DELIVERY_CHANNEL };
    this.#loop = new Loop(
      { purpose: `deliver events to ${channel}s`, everyMs: LOOK_ANYWAY_MS, log, wakeOn },
      async () => {
        await this.#record();
        return await this.#take();
      },
    );
  }

  async close(): Promise<void> {
    await this.#loop.close();
    await Promise.all(this.#inFlight.values());
    // What cannot be recorded now is sent again when its lease ends.
    await this.#record().catch(() => {});
  }

  /** Gives the time until there may be more to take. The end of an attempt wakes the loop as well. */
  async #take(): Promise<number> {
    const { database, channel } = this.options;
    const limit = Math.min(TARGET_SHARE, MAX_IN_FLIGHT - this.#inFlight.size);
    if (limit === 0) return Infinity;
    const busy = this.#busyTargets();
    // Looking first spares an idle system the writer.
    const waitMs = msUntil(await nextDueTime(database, channel, busy));
    if (waitMs > 0) return Math.min(waitMs, this.#restingUntilMs.size > 0 ? OUTAGE_WAIT_MS : Infinity);
    const taken = await takeDue(database, channel, limit, busy);
    for (const delivery of taken) this.#inFlight.set(delivery, this.#attempt(delivery));
    return taken.length === limit ? 0 : PAUSE_MS;
  }

  #busyTargets(): string[] {
    const counts = new Map<string, number>();
    for (const target of Array.from(this.#inFlight.keys(), targetKey))
      counts.set(target, (counts.get(target) ?? 0) + 1);
    for (const [target, untilMs] of this.#restingUntilMs) {
      if (untilMs > performance.now()) counts.set(target, TARGET_SHARE);
      else this.#restingUntilMs.delete(target);
    }
    return [...counts].filter(([, count]) => count >= TARGET_SHARE).map(([target]) => target);
  }

  async #attempt(delivery: Delivery): Promise<void> {
    const { tenantId } = delivery;
    const attempt = await eventOf(this.options.database, delivery).then(
      (event) => this.#sendInSpan(delivery, event),
      (error: unknown) => this.#afterFailure(delivery, error),
    );
    attemptCount.inc({ channel: delivery.channel, outcome: attempt.outcome });
    this.#unrecorded.set(tenantId, [...(this.#unrecorded.get(tenantId) ?? []), [delivery, attempt]]);
    this.#inFlight.delete(delivery);
    this.#loop.wake();
  }

  async #sendInSpan(delivery: Delivery, event: StoredEvent): Promise<Attempt> {
    const span = tracer()?.startSpan(`deliver ${event.type}`, {
      kind: 'consumer',
      parent: event.traceContext,
      attributes: {
        'waybill.event.id': event.id,
        'waybill.delivery.id': delivery.id,
        'waybill.delivery.target': delivery.target,
      },
    });
    if (!span) return await this.#send(delivery, event);
    const attempt = await span.run(() => this.#send(delivery, event));
    const { outcome, error } = attempt;
    const hasFailed = outcome === 'PENDING' || outcome === 'FAILED';
    span.end({ failure: hasFailed ? (error ?? '') : undefined, attributes: { 'waybill.delivery.outcome': outcome } });
    return attempt;
  }

  async #send(delivery: Delivery, event: StoredEvent): Promise<Attempt> {
    const attempt = await this.options.send(delivery, event).then(
      (sent): Attempt => ({ runId: null, error: null, ...sent, failures: delivery.failures, dueAt: null }),
      (error: unknown) => this.#afterFailure(delivery, error),
    );
    logAttempt(this.options.log, delivery, event, attempt);
    return attempt;
  }

  #afterFailure(delivery: Delivery, cause: unknown): Attempt {
    const error = describeError(cause).replaceAll('\0', '').slice(0, MAX_ERROR_LENGTH);
    if (isOutage(cause)) {
      // Otherwise a large backlog would be tried, and written, from end to end every second.
      if (hasStatus(cause, Status.UNAVAILABLE)) {
        this.#restingUntilMs.set(targetKey(delivery), performance.now() + OUTAGE_WAIT_MS);
      }
      return {
        outcome: 'PENDING',
        runId: null,
        error,
        failures: delivery.failures,
        dueAt: timeFromNow(OUTAGE_WAIT_MS),
      };
    }
    const { maxAttempts, backoffMs } = this.options.retry;
    const failures = delivery.failures + 1;
    if (failures >= maxAttempts) return { outcome: 'FAILED', runId: null, error, failures, dueAt: null };
    const dueAt = timeFromNow(Math.min(backoffMs * 2 ** delivery.failures, MAX_BACKOFF_MS));
    return { outcome: 'PENDING', runId: null, error, failures, dueAt };
  }

  async #record(): Promise<void> {
    for (const [tenantId, attempts] of Array.from(this.#unrecorded)) {
      await settle(this.options.database, tenantId, attempts);
      const later = this.#unrecorded.get(tenantId)!.slice(attempts.length);
      if (later.length > 0) this.#unrecorded.set(tenantId, later);
      else this.#unrecorded.delete(tenantId);
    }
  }
}

function logAttempt(log: Logger, delivery: Delivery, event: StoredEvent, attempt: Attempt): void {
  const { id: deliveryId, tenantId, channel, target, lane } = delivery;
  const { outcome, error, runId } = attempt;
  // During an outage every waiting delivery fails each second, which is not worth a warning each.
  const level = outcome === 'FAILED' ? 'error' : attempt.failures > delivery.failures ? 'warn' : 'info';
  if (!log.isLevelEnabled(level)) return;
  const whither = channel === 'workflow' ? { workflowId: lane, runId: runId ?? undefined } : { webhookId: target };
  const verdict = outcome === 'FAILED' ? 'a dead letter' : outcome;
  log[level](
    { tenantId, eventId: event.id, deliveryId, ...whither, outcome },
    `The delivery of ${event.type} to ${lane} is ${verdict}${error ? `: ${error}` : '.'}`,
  );
}

/** An outage is no fault of the delivery, which therefore waits it out however long it lasts. */
function isOutage(error: unknown): boolean {
  if (!(error instanceof EngineError)) return isDatabaseUnavailable(error);
  // gRPC has one status for a server that is busy and a message that is too large.
  return error.code === 'UNAVAILABLE' && !/larger than max|too large/i.test(error.reason);
}
