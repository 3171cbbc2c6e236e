// One call of Temporal's HTTP API. It passes through the same keys, limits and handlers as a call over gRPC.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { isIP } from 'node:net';
import type { Type } from 'protobufjs/light.js';
import { isLoopback } from '../auth/options.js';
import { Call } from '../call.js';
import { encode } from '../protocol/codec.js';
import { asRefusal, Code, invalidArgument, permissionDenied } from '../protocol/errors.js';
import { fromJson, parseExactly, printExactly, toJson } from '../protocol/json.js';
import { rpc } from '../protocol/proto.js';
import { decodeRequest, type Method } from '../service/dispatcher.js';
import { MAX_MESSAGE_BYTES, timeoutMs } from './framing.js';
import type { HeldBytes, Hold } from './held-bytes.js';
import { type Match, matchRoute, setField } from './http-routes.js';
import type { Port } from './serve-call.js';

const HTTP_STATUSES: Record<number, number> = {
  [Code.CANCELLED]: 499,
  [Code.INVALID_ARGUMENT]: 400,
  [Code.DEADLINE_EXCEEDED]: 504,
  [Code.NOT_FOUND]: 404,
  [Code.ALREADY_EXISTS]: 409,
  [Code.PERMISSION_DENIED]: 403,
  [Code.RESOURCE_EXHAUSTED]: 429,
  [Code.FAILED_PRECONDITION]: 400,
  [Code.ABORTED]: 409,
  [Code.UNIMPLEMENTED]: 501,
  [Code.UNAVAILABLE]: 503,
  [Code.UNAUTHENTICATED]: 401,
};

/** A browser cannot speak gRPC, but any page that is open in one can send HTTP to this machine, and has no key. */
function refuseWebPages({ headers, socket }: IncomingMessage): void {
  if (headers.origin !== undefined) throw permissionDenied('A web page may call the engine only with an API key.');
  // A site can point its own name at this address, but it cannot change the name in the Host header.
  const host = (headers.host ?? 'localhost').replace(/:\d+$/, '').replaceAll(/^\[|\]$/g, '');
  if (isLoopback(socket.localAddress ?? '') && !isIP(host) && !isLoopback(host)) {
    throw permissionDenied(`Call the engine by its IP address or as localhost, not as ${host}.`);
  }
}

async function readBody(request: IncomingMessage, held: HeldBytes, hold: Hold): Promise<string> {
  const chunks: Buffer[] = [];
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    held.resize(hold, hold.bytes + chunk.length);
    if (hold.bytes > MAX_MESSAGE_BYTES) throw invalidArgument('http: request body too large');
    held.check();
  }
  return Buffer.concat(chunks).toString();
}

function requestOf(
  { method, hasBody, variables }: Match,
  query: URLSearchParams,
  body: string,
  hasShorthand: boolean,
): object {
  let bytes: Buffer;
  try {
    const json = hasBody && body.trim() ? parseExactly(body.replace(/^\uFEFF/, '')) : {};
    if (typeof json !== 'object' || json === null || Array.isArray(json)) throw new Error('it is not a JSON object');
    for (const [field, value] of [...(hasBody ? [] : query), ...variables]) {
      setField(method.request as unknown as Type, json as Record<string, unknown>, field, value);
    }
    bytes = encode(method.request, fromJson(method.request, json, { hasShorthand }));
  } catch (error) {
    throw invalidArgument(`The request cannot be read: ${(error as Error).message.slice(0, 1000)}`);
  }
  return decodeRequest(method, bytes);
}

export async function serveHttp(
  { calls, keys, held }: Port,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { headers } = request;
  const hold = held.open(response);
  const [path = '', search = ''] = (request.url ?? '').split(/\?(.*)/s);
  const query = new URLSearchParams(search);
  const has = (type: string | undefined, suffix: string): boolean => type?.includes(`+${suffix}`) === true;
  const isPretty = query.has('pretty') || has(headers.accept, 'pretty');
  const readsShorthand = !has(headers['content-type'], 'no-payload-shorthand');
  const hasShorthand =
    readsShorthand && !query.has('noPayloadShorthand') && !has(headers.accept, 'no-payload-shorthand');

  function reply(status: number, json: unknown): void {
    if (response.closed) return;
    const body = Buffer.from(printExactly(json, isPretty ? 2 : undefined));
    held.resize(hold, body.length);
    hold.transferSinceMs = performance.now();
    response.writeHead(status, { 'content-type': 'application/json', 'x-content-type-options': 'nosniff' }).end(body);
    // The rest of a refused request is read and dropped, or the caller could miss the refusal.
    request.resume();
  }

  let unreached: Method | undefined;
  try {
    const match = matchRoute(request.method, path);
    const { method } = match;
    unreached = method;
    const grant = await keys.grantFor(method.name, headers.authorization, request.socket.remoteAddress);
    if (keys.isEmpty) refuseWebPages(request);
    held.check();
    const call = new Call(performance.now() + timeoutMs(headers['grpc-timeout']), headers, grant);
    response.on('close', () => call.cancel());
    const asked = requestOf(match, query, await readBody(request, held, hold), readsShorthand);
    hold.transferSinceMs = Infinity;
    unreached = undefined;
    reply(200, toJson(method.response, await calls.run(method, asked, call), { hasShorthand }));
  } catch (error) {
    const { code, message, detail } = asRefusal(error);
    if (unreached) calls.countRefusal(unreached, code);
    reply(HTTP_STATUSES[code] ?? 500, toJson(rpc.Status, { code, message, details: detail ? [detail] : [] }));
  }
}
