import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { WaybillError } from '../database/index.js';

const MAX_CONNECTIONS = 10_000;
const MAX_REQUESTS = 2000;
/** Past this many, only callers with few requests get in. So a flood does not shut out the workers that it waits for. */
const CROWDED_REQUESTS = 1000;
const FEW_REQUESTS = 200;
const MAX_STREAMS = 5000;
/** Once for the bodies being received, once for the replies being sent, and once for what streams have not sent. */
const MAX_HELD_BYTES = 64 * 1024 * 1024;
/** The number of requests bounds what these hold, so a picker's step gets through however many files are under way. */
const SMALL_BYTES = 32 * 1024;
/** A reader that takes nothing of a reply for this long is cut off. */
export const STALLED_READER_MS = 60_000;
/** A route that gives no answer once its caller has gone is taken to have ended by then. */
const ABANDONED_MS = 30_000;
const SWEEP_MS = 1000;
const DRAIN_MS = 10_000;
const LAST_REPLIES_MS = 5000;
const PROBES = new Set(['/healthz', '/readyz', '/metrics']);
/** These wait for as long as a workflow runs, so they are ended and not waited for. */
const OPEN_ENDED = /^\/rest\/(result|stream)\//;

/** One admitted request. It counts until its connection is done with it and its route has ended. */
interface Visit {
  request: FastifyRequest;
  caller: string;
  isStream: boolean;
  bodyBytes: number;
  replyBytes: number;
  isInRoute: boolean;
  isAbandoned: boolean;
}

function overloaded(what: string): WaybillError {
  return new WaybillError('UNAVAILABLE', `The server is overloaded: ${what}. Try again.`, { retryAfterSeconds: 1 });
}

const unlessSmall = (bytes: number): number => (bytes > SMALL_BYTES ? bytes : 0);

function bodyBytesOf({ headers, routeOptions }: FastifyRequest): number {
  const declared = headers['transfer-encoding'] ? routeOptions.bodyLimit : Number(headers['content-length'] ?? 0);
  // One that is too large is refused unread.
  return declared > routeOptions.bodyLimit ? 0 : unlessSmall(declared);
}

function onlyReads({ method, body }: FastifyRequest): boolean {
  const { query } = (body ?? {}) as { query?: unknown };
  return method === 'GET' || (typeof query === 'string' && !query.includes('mutation'));
}

async function waitUntil(isDone: () => boolean, limitMs: number): Promise<void> {
  for (const deadlineMs = performance.now() + limitMs; !isDone() && performance.now() < deadlineMs;) await sleep(20);
}

/** The requests in progress: it bounds their number and their memory, and sees them out when the server stops. */
export class Traffic {
  readonly #visits = new Map<FastifyRequest, Visit>();
  readonly #streams = new Set<Visit>();
  readonly #countByCaller = new Map<string, number>();
  #bodyBytes = 0;
  #replyBytes = 0;
  #isDraining = false;

  constructor(server: FastifyInstance) {
    server.server.maxConnections = MAX_CONNECTIONS;
    server.addHook('onRequest', (request, reply, done) => done(this.#admit(request, reply)));
    server.addHook('preHandler', (request, _reply, done) => {
      const visit = this.#visits.get(request);
      if (visit) visit.isInRoute = true;
      done();
    });
    server.addHook('onSend', (request, reply, payload, done) => {
      const refusal = this.#send(request, reply, payload);
      if (refusal) done(refusal);
      else done(null, payload);
    });

    const sweep = setInterval(() => this.#cutSlowStreams(), SWEEP_MS).unref();
    server.addHook('preClose', async () => {
      clearInterval(sweep);
      this.#isDraining = true;
      // Closing waits for every connection, and a silent or slow one would never end.
      void waitUntil(() => this.#visits.size === 0, LAST_REPLIES_MS).then(() => server.server.closeAllConnections());
    });
  }

  get isDraining(): boolean {
    return this.#isDraining;
  }

  /** Settles when the requests that are in progress now have their answers, or have had their time. */
  async drain(): Promise<void> {
    this.#isDraining = true;
    const awaited = [...this.#visits.values()].filter(
      ({ isStream, request }) => !isStream && !OPEN_ENDED.test(request.url),
    );
    await waitUntil(() => !awaited.some(({ request }) => this.#visits.has(request)), DRAIN_MS);
  }

  #refusal({ caller, isStream, bodyBytes }: Visit): WaybillError | undefined {
    const requests = this.#visits.size - this.#streams.size;
    const limit = (this.#countByCaller.get(caller) ?? 0) < FEW_REQUESTS ? MAX_REQUESTS : CROWDED_REQUESTS;
    if (isStream && this.#streams.size >= MAX_STREAMS) return overloaded(`${MAX_STREAMS} streams are open`);
    if (requests >= limit) return overloaded(`${requests} requests are in progress`);
    if (bodyBytes && this.#bodyBytes + bodyBytes > MAX_HELD_BYTES) return overloaded('too much is being uploaded');
    // Only the replies to changes, which cannot be refused afterwards, get this far over the limit.
    return this.#replyBytes > 2 * MAX_HELD_BYTES ? overloaded('too much is being downloaded') : undefined;
  }

  #admit(request: FastifyRequest, reply: FastifyReply): WaybillError | undefined {
    if (PROBES.has(request.url)) return undefined;
    const visit: Visit = {
      request,
      caller: request.headers.authorization ?? '',
      isStream: request.headers.accept?.includes('text/event-stream') ?? false,
      bodyBytes: bodyBytesOf(request),
      replyBytes: 0,
      isInRoute: false,
      isAbandoned: false,
    };
    const refusal = this.#refusal(visit);
    if (refusal) return refusal;
    this.#visits.set(request, visit);
    this.#bodyBytes += visit.bodyBytes;
    if (visit.isStream) this.#streams.add(visit);
    else this.#countByCaller.set(visit.caller, (this.#countByCaller.get(visit.caller) ?? 0) + 1);

    this.#closeWithSocket(reply);
    reply.raw.once('close', () => {
      if (!visit.isInRoute || reply.sent) return this.#release(visit);
      // Its work goes on, so hanging up must not make room for more.
      visit.isAbandoned = true;
      setTimeout(() => this.#release(visit), ABANDONED_MS).unref();
    });
    return undefined;
  }

  /** Node does not tell a reply that waits behind another of their connection's end, and routes tidy up on that. */
  #closeWithSocket({ raw, request }: FastifyReply): void {
    if (raw.socket) return;
    const close = (): unknown => raw.destroy().emit('close');
    const { socket } = request.raw;
    socket.setMaxListeners(0).once('close', close);
    raw.once('socket', () => socket.off('close', close));
  }

  #send(request: FastifyRequest, reply: FastifyReply, payload: unknown): WaybillError | undefined {
    if (this.#isDraining) reply.header('connection', 'close');
    const visit = this.#visits.get(request);
    if (!visit) return undefined;
    visit.isInRoute = false;
    if (visit.isAbandoned) {
      this.#release(visit);
      return undefined;
    }
    const bytes = typeof payload === 'string' || payload instanceof Uint8Array ? unlessSmall(payload.length) : 0;
    if (bytes === 0) return undefined;
    if (this.#replyBytes > 0 && this.#replyBytes + bytes > MAX_HELD_BYTES && onlyReads(request)) {
      for (const name of Object.keys(reply.getHeaders())) reply.removeHeader(name);
      return overloaded('too much is being downloaded');
    }
    visit.replyBytes += bytes;
    this.#replyBytes += bytes;
    reply.raw.setTimeout(STALLED_READER_MS);
    return undefined;
  }

  #release(visit: Visit): void {
    if (!this.#visits.delete(visit.request)) return;
    this.#bodyBytes -= visit.bodyBytes;
    this.#replyBytes -= visit.replyBytes;
    if (this.#streams.delete(visit)) return;
    const count = this.#countByCaller.get(visit.caller)! - 1;
    if (count > 0) this.#countByCaller.set(visit.caller, count);
    else this.#countByCaller.delete(visit.caller);
  }

  /** Those furthest behind go first. Their clients connect again. */
  #cutSlowStreams(): void {
    const behind = Array.from(this.#streams, ({ request }) => request.raw.socket)
      .filter((socket) => socket.writableLength > 0)
      .sort((first, second) => first.writableLength - second.writableLength);
    let unsentBytes = 0;
    for (const socket of behind) if ((unsentBytes += socket.writableLength) > MAX_HELD_BYTES) socket.destroy();
  }
}
