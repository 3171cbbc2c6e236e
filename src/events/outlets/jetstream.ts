import type { NodeConnectionOptions } from '@nats-io/transport-node';
import type { Logger } from 'pino';
import { type Closable, LOOK_ANYWAY_MS, Loop } from '../../background/loop.js';
import { type Database, OUTBOX_CHANNEL } from '../../database/index.js';
import { connectionOptions, type JetStreamOptions, StreamConnection } from './stream-connection.js';
import { EVENTS_PER_PASS, eventsAfter, openCursors, sequenceOf, storeCursor, tenantsBehind } from './stream-cursors.js';

/** Cursors are stored this often, so that a picker's step does not pay a commit for its events. */
const STORE_EVERY_MS = 1000;
/** A process that has stalled for longer asks the stream again, since the stream may have forgotten what another published. */
const STALL_MS = 30_000;

/**
 * Publishes the outbox to a stream, each tenant's events in order. Nothing in Waybill waits for it. Every process
 * publishes, and the event's id as message id leaves one copy. A stream remembers those ids for two minutes only, so
 * after a break the outlet goes on from the newest event that the stream has.
 */
export class JetStreamOutlet implements Closable {
  /** For each tenant, the last event that the stream is known to have, and when that was learnt. */
  readonly #published = new Map<string, { sequence: number; atMs: number }>();
  readonly #loop: Loop;
  #connection: StreamConnection | undefined;

  private constructor(
    private readonly database: Database,
    log: Logger,
    private readonly options: NodeConnectionOptions,
    private readonly stream: string,
  ) {
    const wakeOn = { database, channel: OUTBOX_CHANNEL };
    this.#loop = new Loop({ purpose: 'publish events to NATS', everyMs: LOOK_ANYWAY_MS, log, wakeOn }, (isTimed) =>
      this.#pass(isTimed),
    );
  }

  /** Call it before routing begins. NATS need not be up. */
  static async start(database: Database, log: Logger, options: JetStreamOptions): Promise<JetStreamOutlet> {
    const checked = connectionOptions(options);
    await openCursors(database, options.stream);
    return new JetStreamOutlet(database, log, checked, options.stream);
  }

  async close(): Promise<void> {
    const stopped = this.#loop.close();
    await this.#disconnect();
    await stopped;
    // The last pass may have been connecting.
    await this.#disconnect();
  }

  async #pass(isTimed: boolean): Promise<number | undefined> {
    if (this.#connection?.isClosed) await this.#disconnect();
    // While NATS is down, a change does not cause another attempt to connect.
    if (!this.#connection && !isTimed) return STORE_EVERY_MS;
    const connection = (this.#connection ??= await StreamConnection.open(this.options, this.stream));
    try {
      const behind = await tenantsBehind(this.database, this.stream);
      let hasMore = false;
      for (const { tenantId, sequence: stored } of behind) {
        const { sequence, isFull } = await this.#publishAfter(connection, tenantId, stored);
        if (isTimed && sequence > stored) await storeCursor(this.database, this.stream, tenantId, sequence);
        hasMore ||= isFull;
      }
      if (hasMore) return 0;
      return behind.length > 0 ? STORE_EVERY_MS : undefined;
    } catch (error) {
      await this.#disconnect();
      throw error;
    }
  }

  /** Publishes some of the tenant's events, one at a time so that the stream has no gap. Gives how far it is now. */
  async #publishAfter(
    connection: StreamConnection,
    tenantId: string,
    stored: number,
  ): Promise<{ sequence: number; isFull: boolean }> {
    const known = this.#published.get(tenantId);
    const isFresh = known && performance.now() - known.atMs < STALL_MS;
    const atMs = performance.now();
    const inStream = isFresh ? 0 : await sequenceOf(this.database, tenantId, await connection.lastEventId(tenantId));
    let sequence = Math.max(stored, known?.sequence ?? 0, inStream);
    const events = await eventsAfter(this.database, tenantId, sequence);
    for (const event of events) {
      if (performance.now() - atMs > STALL_MS) break;
      await connection.publish(event);
      ({ sequence } = event);
    }
    this.#published.set(tenantId, { sequence, atMs });
    return { sequence, isFull: events.length === EVENTS_PER_PASS };
  }

  async #disconnect(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    this.#published.clear();
    await connection?.close();
  }
}
