import { jetstreamManager, JetStreamApiError, type JetStreamManager, StorageType } from '@nats-io/jetstream';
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
import type { StoredEvent } from '../../database/index.js';
import { publicEvent } from '../event-log.js';

export interface JetStreamOptions {
  /** One URL, or several with commas between them. It may hold a user and password, or a token. */
  url: string;
  /** Also the first part of each subject. Two Waybill sites on one NATS need different names. */
  stream: string;
  /** The path of a NATS `.creds` file. */
  credentialsFile?: string;
}

const DUPLICATE_WINDOW_MS = 120_000;
const RETENTION_MS = 7 * 86_400_000;
const HEADER_ROOM_BYTES = 1024;
const STREAM_NOT_FOUND = 10_059;
const MESSAGE_TOO_LARGE = 10_054;

export function connectionOptions({ url, credentialsFile }: JetStreamOptions): NodeConnectionOptions {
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
    // The outlet connects again, and checks the stream when it does: the server may have come back without it.
    reconnect: false,
  };
}

function hasCode(error: unknown, code: number): boolean {
  return error instanceof JetStreamApiError && error.code === code;
}

/** One connection to NATS, for publishing events to one stream. */
export class StreamConnection {
  private constructor(
    private readonly connection: NatsConnection,
    private readonly manager: JetStreamManager,
    private readonly stream: string,
  ) {}

  /** A stream that exists is left as it is, so that the operator can give it replicas or other limits. */
  static async open(options: NodeConnectionOptions, stream: string): Promise<StreamConnection> {
    const connection = await connect(options);
    try {
      const manager = await jetstreamManager(connection);
      await manager.streams.info(stream).catch(async (error: unknown) => {
        if (!hasCode(error, STREAM_NOT_FOUND)) throw error;
        await manager.streams.add({
          name: stream,
          subjects: [`${stream}.events.>`],
          storage: StorageType.File,
          max_age: nanos(RETENTION_MS),
          duplicate_window: nanos(DUPLICATE_WINDOW_MS),
        });
      });
      return new StreamConnection(connection, manager, stream);
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  get isClosed(): boolean {
    return this.connection.isClosed();
  }

  /** The id of the tenant's newest event in the stream. Undefined too where the credentials may publish but not read. */
  async lastEventId(tenantId: string): Promise<string | undefined> {
    const request = { last_by_subj: `${this.stream}.events.${tenantId}.*` };
    const message = await this.manager.streams.getMessage(this.stream, request).catch((error: unknown) => {
      if (!/permissions violation/i.test(String(error))) throw error;
    });
    return message?.header?.get('Nats-Msg-Id');
  }

  /** An event that is too large for the server, or for the stream, goes without `before` and `after`. */
  async publish(event: StoredEvent): Promise<void> {
    const subject = `${this.stream}.events.${event.tenantId}.${subjectToken(event.type)}`;
    const send = async (body: string): Promise<void> => {
      await this.manager.jetstream().publish(subject, body, { msgID: event.id, headers: traceHeaders(event) });
    };
    const whole = { ...publicEvent(event), sequence: event.sequence };
    const body = JSON.stringify(whole);
    try {
      if (Buffer.byteLength(body) + HEADER_ROOM_BYTES <= (this.connection.info?.max_payload ?? 0))
        return await send(body);
    } catch (error) {
      if (!hasCode(error, MESSAGE_TOO_LARGE)) throw error;
    }
    await send(JSON.stringify({ ...whole, before: null, after: null, truncated: true }));
  }

  close(): Promise<void> {
    return this.connection.close();
  }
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
