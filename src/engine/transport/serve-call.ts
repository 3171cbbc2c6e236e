import type { IncomingHttpHeaders, ServerHttp2Stream } from 'node:http2';
import type { ApiKeys, Grant } from '../auth/api-keys.js';
import { Call } from '../call.js';
import type { Calls } from '../calls.js';
import { asRefusal, Code, type ServiceError, unimplemented } from '../protocol/errors.js';
import { decodeRequest, METHODS, type Method } from '../service/dispatcher.js';
import { frame, MAX_MESSAGE_BYTES, PREFIX_BYTES, statusHeaders, timeoutMs, tooLarge, unframe } from './framing.js';
import type { HeldBytes, Hold } from './held-bytes.js';

const BY_PATH = new Map(METHODS.map((method) => [method.path, method]));
const REPLY_HEADERS = { ':status': 200, 'content-type': 'application/grpc', 'grpc-accept-encoding': 'identity,gzip' };
const OK = { 'grpc-status': Code.OK };

/** What the calls of one port share. */
export interface Port {
  readonly calls: Calls;
  readonly keys: ApiKeys;
  readonly held: HeldBytes;
}

interface Exchange {
  readonly port: Port;
  readonly method: Method;
  readonly stream: ServerHttp2Stream;
  readonly call: Call;
  readonly hold: Hold;
}

function ignore(): void {}

export function serveCall(port: Port, stream: ServerHttp2Stream, headers: IncomingHttpHeaders): void {
  // A caller that goes away is no fault of the engine's.
  stream.on('error', ignore);
  const hold = port.held.open(stream);
  if (headers[':method'] !== 'POST' || !headers['content-type']?.startsWith('application/grpc')) {
    stream.respond({ ':status': 415, 'content-type': 'text/plain' });
    stream.end("This port serves Temporal's gRPC API.\n");
    return;
  }
  const method = BY_PATH.get(headers[':path'] ?? '');
  if (!method) return refuse(stream, unimplemented(`unknown method ${headers[':path']}`));
  const refuseCall = (error: unknown): void => turnAway({ port, method, stream }, error);
  const admit = (grant: Grant): void => {
    port.held.check();
    const call = new Call(performance.now() + timeoutMs(headers['grpc-timeout']), headers, grant);
    receive({ port, method, stream, call, hold });
  };
  try {
    const source = port.keys.isEmpty ? undefined : stream.session?.socket.remoteAddress;
    const grant = port.keys.grantFor(method.name, headers.authorization, source);
    if (grant instanceof Promise) grant.then(admit).catch(refuseCall);
    else admit(grant);
  } catch (error) {
    refuseCall(error);
  }
}

function receive(exchange: Exchange): void {
  const { stream, hold, call } = exchange;
  const { held } = exchange.port;
  const chunks: Buffer[] = [];
  stream.on('close', () => call.cancel());
  stream.on('data', (chunk: Buffer) => {
    if (stream.headersSent || stream.destroyed) return;
    chunks.push(chunk);
    held.resize(hold, hold.bytes + chunk.length);
    try {
      if (hold.bytes > MAX_MESSAGE_BYTES + PREFIX_BYTES) {
        throw tooLarge(chunks[0]!.length >= PREFIX_BYTES ? chunks[0]!.readUInt32BE(1) : hold.bytes);
      }
      held.check();
    } catch (error) {
      chunks.length = 0;
      held.resize(hold, 0);
      turnAway(exchange, error);
    }
  });
  stream.on('end', () => {
    if (stream.headersSent || stream.closed || stream.destroyed) return;
    try {
      const message = unframe(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks), call.headers['grpc-encoding']);
      chunks.length = 0;
      held.resize(hold, message.length);
      held.check();
      void answer(exchange, decodeRequest(exchange.method, message));
    } catch (error) {
      turnAway(exchange, error);
    }
  });
}

async function answer({ port, method, stream, call, hold }: Exchange, request: object): Promise<void> {
  try {
    hold.transferSinceMs = Infinity;
    const response = await port.calls.run(method, request, call);
    if (stream.closed || stream.destroyed) return;
    const framed = frame(method.response.encode(response).finish());
    port.held.resize(hold, framed.length);
    stream.respond(REPLY_HEADERS, { waitForTrailers: true });
    stream.on('wantTrailers', () => stream.sendTrailers(OK));
    stream.end(framed);
  } catch (error) {
    refuse(stream, asRefusal(error));
  } finally {
    hold.transferSinceMs = performance.now();
  }
}

/** Refuses a call that has not reached its handler. */
function turnAway({ port, method, stream }: Pick<Exchange, 'port' | 'method' | 'stream'>, error: unknown): void {
  const refusal = asRefusal(error);
  port.calls.countRefusal(method, refusal.code);
  refuse(stream, refusal);
}

function refuse(stream: ServerHttp2Stream, error: ServiceError): void {
  if (stream.closed || stream.destroyed || stream.headersSent) return;
  stream.respond({ ...REPLY_HEADERS, ...statusHeaders(error) }, { endStream: true });
}
