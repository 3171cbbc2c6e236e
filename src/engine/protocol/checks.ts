// Checks of the fields that many requests and commands share. Each throws INVALID_ARGUMENT, or returns the clean value.
import { encode } from './codec.js';
import { invalidArgument } from './errors.js';
import { common, type protobuf } from './proto.js';
import { durationMs } from './scalars.js';

export const MAX_ID_LENGTH = 1000;
const MAX_FAIRNESS_KEY_BYTES = 64;
const MAX_LINKS = 10;
const MAX_LINK_BYTES = 4000;
const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** Unset fields are absent, and are inherited or defaulted. */
export interface Priority {
  priorityKey?: number;
  fairnessKey?: string;
  fairnessWeight?: number;
}

export function optionalId(value: string | null | undefined, field: string): string {
  if (value && value.length > MAX_ID_LENGTH / 3 && Buffer.byteLength(value) > MAX_ID_LENGTH) {
    throw invalidArgument(`${field} length exceeds limit.`);
  }
  return value ?? '';
}

export function requiredId(value: string | null | undefined, field: string): string {
  if (!value) throw invalidArgument(`${field} is not set on request.`);
  return optionalId(value, field);
}

export function optionalRunId(value: string | null | undefined): string {
  if (value && !UUID.test(value)) throw invalidArgument('Invalid RunId.');
  return value ?? '';
}

export function taskQueueName(name: string | null | undefined): string {
  if (!name) throw invalidArgument('missing task queue name');
  if (name.startsWith('/_sys/')) throw invalidArgument('task queue name cannot start with reserved prefix /_sys/');
  return optionalId(name, 'TaskQueue');
}

export function checkedDurationMs(value: protobuf.IDuration | null | undefined, field: string): number {
  const ms = durationMs(value);
  if (ms < 0) throw invalidArgument(`An invalid ${field} is set: negative duration.`);
  return ms;
}

/** A random delay below `jitter`. */
export function jitterMs(jitter: protobuf.IDuration | null | undefined): number {
  return Math.floor(Math.random() * checkedDurationMs(jitter, 'Jitter'));
}

/** `priority` with its unset fields taken from `inherited`. */
export function checkedPriority(priority?: common.IPriority | null, inherited?: Priority): Priority | undefined {
  if (!priority) return inherited;
  const { priorityKey, fairnessKey, fairnessWeight } = priority;
  if (priorityKey && priorityKey < 0) throw invalidArgument('PriorityKey cannot be negative');
  if (fairnessWeight && fairnessWeight < 0) throw invalidArgument('FairnessWeight cannot be negative');
  if (fairnessKey && Buffer.byteLength(fairnessKey) > MAX_FAIRNESS_KEY_BYTES) {
    throw invalidArgument(`FairnessKey length exceeds limit of ${MAX_FAIRNESS_KEY_BYTES} bytes`);
  }
  return {
    priorityKey: priorityKey || inherited?.priorityKey,
    fairnessKey: fairnessKey || inherited?.fairnessKey,
    fairnessWeight: fairnessWeight || inherited?.fairnessWeight,
  };
}

/** `links` without those that one of the request's callbacks already carries. */
export function checkedLinks(
  links: common.ILink[] | null | undefined,
  callbacks: common.ICallback[] = [],
): common.ILink[] {
  const encoded = (link: common.ILink): string => encode(common.Link, link).toString('latin1');
  const carried = callbacks.flatMap((callback) => callback.links ?? []).map(encoded);
  const own = (links ?? []).filter((link) => !carried.includes(encoded(link)));
  const all = [...carried, ...own.map(encoded)];
  if (all.length > MAX_LINKS)
    throw invalidArgument(`cannot attach more than ${MAX_LINKS} links per request, got ${all.length}`);
  if (all.some((link) => link.length > MAX_LINK_BYTES))
    throw invalidArgument(`link exceeds allowed size of ${MAX_LINK_BYTES}`);
  return own;
}
