import {
  AckPolicy,
  type Consumer,
  jetstreamManager,
  type JetStreamClient,
  JetStreamApiError,
  type JsMsg,
  StorageType,
} from '@nats-io/jetstream';
import {
  connect,
  credsAuthenticator,
  headers,
  type MsgHdrs,
  nanos,
  type NatsConnection,
  type NodeConnectionOptions,
} from '@nats-io/transport-node';
import { readFileSync } from 'node:fs';
import type { Logger } from 'pino';
import { type Database, parseEvent, type StoredEvent } from '../database/index.js';
import { unroutedEvents, watchOutbox } from './bus.js';
import { publicEvent } from './event-log.js';
import { EVENTS_PER_PASS, routeEvents } from './lanes.js';
import { type Closable, Loop } from '../background/loop.js';

export interface JetStreamOptions {
  /** One URL, or several with commas between them. It may hold a user and password, or a token. */
  url: string;
  /** Also the first part of each subject. Two Waybill sites on one NATS need different names. */
  stream: string;
  /** The path of a NATS `.creds` file. */
  credentialsFile?: string;
}

const CONSUMER = 'router';
const ACK_WAIT_MS = 5000;
const DUPLICATE_WINDOW_MS = 120_000;
const RETENTION_MS = 7 * 86_400_000;
/** An event that is still unrouted after this long is published again, in case the stream lost it. */
const REPUBLISH_AFTER_MS = 5000;
const HEADER_ROOM_BYTES = 1024;
const STREAM_NOT_FOUND = 10_059;

function connectionOptions({ url, credentialsFile }: JetStreamOptions): NodeConnectionOptions {
  const servers = url.split(',').map((text) => {
    const server = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
    if (server && ['nats:', 'tls:'].includes(server.protocol) && server.host) return server;
    throw new Error('The NATS URL must look like nats://host:4222 or tls://host:4222.');
  });
  const [user, pass] = [servers[0]!.username, servers[0]!.password].map(decodeURIComponent);
  return {
    servers: servers.map(({ host }) => host),
    ...(pass ? { user, pass } : { token: user || undefined }),
    ...(credentialsFile && { authenticator: credsAuthenticator(readFileSync(credentialsFile)) }),
    ...(servers[0]!.protocol === 'tls:' && { tls: {} }),
    name: 'waybill',
    timeout: 5000,
    // The loops below connect again, and check the stream when they do: the server may have come back without it.
    reconnect: false,
  };
}

interface Session {
  connection: NatsConnection;
  client: JetStreamClient;
  consumer: Consumer;
}

async function openSession(options: NodeConnectionOptions, stream: string): Promise<Session> {
  const connection = await connect(options);
  try {
    const manager = await jetstreamManager(connection);
    // A stream that exists is left as it is, so that the operator can give it replicas or other limits.
    await manager.streams.info(stream).catch(async (error: unknown) => {
      if (!(error instanceof JetStreamApiError) || error.code !== STREAM_NOT_FOUND) throw error;
      await manager.streams.add({
        name: stream,
        subjects: [`${stream}.events.>`],
        storage: StorageType.File,
        max_age: nanos(RETENTION_MS),
        duplicate_window: nanos(DUPLICATE_WINDOW_MS),
      });
    });
    const settings = { durable_name: CONSUMER, ack_policy: AckPolicy.Explicit, ack_wait: nanos(ACK_WAIT_MS) };
    await manager.consumers.add(stream, settings);
    const client = manager.jetstream();
    return { connection, client, consumer: await client.consumers.get(stream, CONSUMER) };
  } catch (error) {
    await connection.close();
    throw error;
  }
}

/**
 * Publishes the outbox to a stream, and routes what one durable consumer, shared by all processes, hands over. Every
 * process publishes; the event's id as message id leaves one copy. A message is acknowledged once its deliveries are
 * committed.
 */
export class JetStreamBus implements Closable {
  readonly #options: NodeConnectionOptions;
  readonly #stream: string;
  readonly #relay: Closable;
  readonly #reader: Loop;
  #publishedAtMs = new Map<string, number>();
  #session: Promise<Session> | undefined;

  constructor(
    private readonly database: Database,
    log: Logger,
    options: JetStreamOptions,
  ) {
    this.#options = connectionOptions(options);
    this.#stream = options.stream;
    this.#relay = watchOutbox(database, log, () => this.#withSession((session) => this.#publish(session)));
    this.#reader = new Loop({ purpose: 'read events from NATS', everyMs: 500, log }, () =>
      this.#withSession((session) => this.#read(session)),
    );
  }

  async close(): Promise<void> {
    await this.#relay.close();
    const stopped = this.#reader.close();
    await (await this.#session?.catch(() => undefined))?.connection.close();
    await stopped;
  }

  async #withSession(use: (session: Session) => Promise<boolean>): Promise<boolean> {
    const opening = (this.#session ??= openSession(this.#options, this.#stream));
    let session: Session | undefined;
    try {
      session = await opening;
      return await use(session);
    } catch (error) {
      if (this.#session === opening) this.#session = undefined;
      await session?.connection.close();
      throw error;
    }
  }

  async #publish({ connection, client }: Session): Promise<boolean> {
    const unrouted = await unroutedEvents(this.database).select('id').execute();
    const publishedAtMs = new Map(unrouted.map(({ id }) => [id, this.#publishedAtMs.get(id) ?? -Infinity]));
    this.#publishedAtMs = publishedAtMs;
    const due = [...publishedAtMs]
      .filter(([, atMs]) => atMs < performance.now() - REPUBLISH_AFTER_MS)
      .map(([id]) => id);
    if (due.length > 0) {
      const rows = await this.database.db
        .selectFrom('outbox')
        .selectAll()
        .where('id', 'in', due)
        .orderBy('sequence')
        .execute();
      // One at a time, so that the stream has a tenant's events in their order, with no gap.
      for (const event of rows.map(parseEvent)) {
        const body = encode(event, (connection.info?.max_payload ?? 0) - HEADER_ROOM_BYTES);
        await client.publish(`${this.#stream}.events.${event.tenantId}.${subjectToken(event.type)}`, body, {
          msgID: event.id,
          headers: traceHeaders(event),
        });
        publishedAtMs.set(event.id, performance.now());
      }
    }
    return unrouted.length === EVENTS_PER_PASS && due.length > 0;
  }

  async #read({ connection, consumer }: Session): Promise<boolean> {
    const messages = await consumer.consume({ max_messages: EVENTS_PER_PASS, abort_on_missing_resource: true });
    void connection.closed().then(() => messages.stop());
    let batch: JsMsg[] = [];
    for await (const message of messages) {
      batch.push(message);
      // What has already arrived shares one commit.
      if (messages.getPending() > 1 && batch.length < EVENTS_PER_PASS) continue;
      await this.#route(batch);
      batch = [];
    }
    throw new Error('The connection was closed.');
  }

  /** The database says what each event is, so a message from elsewhere can make nothing happen. */
  async #route(messages: JsMsg[]): Promise<void> {
    const ids = messages.map((message) => message.headers?.get('Nats-Msg-Id') ?? '');
    const tenants = await this.database.db
      .selectFrom('outbox')
      .select(({ fn }) => ['tenantId', fn.max('sequence').as('lastSequence')])
      .where('id', 'in', ids)
      .where('routedAt', 'is', null)
      .groupBy('tenantId')
      .execute();
    for (const { tenantId, lastSequence } of tenants) await routeEvents(this.database, tenantId, lastSequence);
    for (const message of messages) message.ack();
  }
}

function encode(event: StoredEvent, maxBytes: number): Buffer {
  const whole = { ...publicEvent(event), sequence: event.sequence };
  const body = Buffer.from(JSON.stringify(whole));
  if (body.length <= maxBytes) return body;
  return Buffer.from(JSON.stringify({ ...whole, before: null, after: null, truncated: true }));
}

function traceHeaders({ traceContext }: StoredEvent): MsgHdrs {
  const made = headers();
  for (const [name, value] of Object.entries(traceContext ?? {})) made.set(name, value);
  return made;
}

/** Dots, stars and spaces mean something in a subject. */
function subjectToken(text: string): string {
  return encodeURIComponent(text).replace(/[.*]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
}
