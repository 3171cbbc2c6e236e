// gRPC's wire format for calls with one message each way.
import type { OutgoingHttpHeaders } from 'node:http2';
import { gunzipSync } from 'node:zlib';
import { encode } from '../protocol/codec.js';
import { Code, invalidArgument, ServiceError, unimplemented } from '../protocol/errors.js';
import { rpc } from '../protocol/proto.js';

export const MAX_MESSAGE_BYTES = 4 * 1024 * 1024;
export const PREFIX_BYTES = 5;
/** Clients drop a reply whose headers pass 8 or 16 KiB, and the message is in them twice. */
const MAX_STATUS_MESSAGE_LENGTH = 2000;
const MAX_STATUS_DETAIL_BYTES = 4000;
const UNIT_MS: Record<string, number> = { H: 3_600_000, M: 60_000, S: 1000, m: 1, u: 1e-3, n: 1e-6 };

/** SDKs recognise this wording, and do not send the same message again. */
export function tooLarge(bytes: number | string, qualifier = ''): ServiceError {
  return new ServiceError(
    Code.RESOURCE_EXHAUSTED,
    `grpc: received message ${qualifier}larger than max (${bytes} vs. ${MAX_MESSAGE_BYTES})`,
  );
}

export function unframe(body: Buffer, encoding: unknown): Buffer {
  if (body.length < PREFIX_BYTES || body[0]! > 1 || body.readUInt32BE(1) !== body.length - PREFIX_BYTES) {
    throw invalidArgument('The request is not exactly one gRPC message.');
  }
  const message = body.subarray(PREFIX_BYTES);
  if (body[0] === 0) return message;
  if (encoding !== 'gzip')
    throw unimplemented(`grpc: Decompressor is not installed for grpc-encoding "${String(encoding)}"`);
  try {
    // The result keeps its whole chunk alive, and most messages are small.
    return gunzipSync(message, { maxOutputLength: MAX_MESSAGE_BYTES, chunkSize: Math.max(1024, 4 * message.length) });
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge('more', 'after decompression ');
    throw invalidArgument(`The request cannot be decompressed: ${(error as Error).message}`);
  }
}

export function frame(message: Uint8Array): Buffer {
  const framed = Buffer.allocUnsafe(PREFIX_BYTES + message.length);
  framed[0] = 0;
  framed.writeUInt32BE(message.length, 1);
  framed.set(message, PREFIX_BYTES);
  return framed;
}

/** Infinity without the header. */
export function timeoutMs(header: unknown): number {
  if (header === undefined) return Infinity;
  const [, amount, unit] = /^(\d{1,8})([HMSmun])$/.exec(typeof header === 'string' ? header : '') ?? [];
  if (!unit) throw invalidArgument('The grpc-timeout header is malformed.');
  return Number(amount) * UNIT_MS[unit]!;
}

export function statusHeaders({ code, message: whole, detail }: ServiceError): OutgoingHttpHeaders {
  // Through UTF-8, which replaces half a surrogate pair that the cut may leave.
  const message = Buffer.from(whole).subarray(0, MAX_STATUS_MESSAGE_LENGTH).toString();
  const headers = { 'grpc-status': code, 'grpc-message': message.replaceAll(/[^ -$&-~]+|^ | $/g, encodeURIComponent) };
  if (!detail) return headers;
  const kept = (detail.value?.length ?? 0) > MAX_STATUS_DETAIL_BYTES ? { type_url: detail.type_url } : detail;
  const status = encode(rpc.Status, { code, message, details: [kept] });
  return { ...headers, 'grpc-status-details-bin': status.toString('base64').replace(/=+$/, '') };
}
