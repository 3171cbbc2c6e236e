// The caller's side of a Nexus operation, whether a workflow owns it or it stands alone: requests, retries, timeouts.
import { checkedDurationMs, optionalId } from '../../protocol/checks.js';
import { pack, type Packed } from '../../protocol/codec.js';
import { TimeoutType } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import { type command, type common, enums, failure } from '../../protocol/proto.js';
import { within } from '../activities/options.js';
import { boundedFailure } from '../failures.js';
import { backoffMs } from '../retry.js';

/** How long a handler has to answer a request that it has taken. */
export const REQUEST_TIMEOUT_MS = 10_000;
const MAX_HEADER_BYTES = 8192;
const MAX_KEPT_FAILURE_BYTES = 4096;
const RETRY = { initialMs: 1000, factor: 2, maxMs: 3_600_000, maxAttempts: 0 };
const RESERVED_HEADERS = ['request-timeout', 'dc-redirection-api', 'xdc-redirection', 'caller-name', 'caller-type'];
const FINAL_ERROR_TYPES = [
  'BAD_REQUEST',
  'UNAUTHENTICATED',
  'UNAUTHORIZED',
  'NOT_FOUND',
  'NOT_IMPLEMENTED',
  'CONFLICT',
];

export interface NexusCall {
  /** In a workflow, the id of its scheduled event. */
  readonly scheduledId: number;
  readonly endpoint: string;
  readonly endpointId: string;
  readonly service: string;
  readonly operation: string;
  readonly requestId: string;
  readonly scheduledMs: number;
  readonly scheduleToCloseMs: number;
  readonly scheduleToStartMs: number;
  readonly startToCloseMs: number;
  /** The handler has taken it on, and will report its end through the callback. */
  readonly started?: { readonly ms: number; readonly token: string };
  readonly cancel?: { readonly ms: number; readonly eventId: number; readonly result?: 'accepted' | 'refused' };
  /** The request that is under way: to start, or once started, to cancel. It is queued unless one of the times is set. */
  readonly request?: { readonly takenMs?: number; readonly retryMs?: number };
  /** The requests of the present kind that have ended. */
  readonly attempts: number;
  readonly last?: { readonly endMs: number; readonly failure?: Packed<failure.IFailure> };
}

export type NexusEnd =
  | { type: 'completed'; result?: common.IPayload | null }
  | { type: 'failed' | 'canceled' | 'timedOut'; cause: failure.IFailure };

/** What a handler said, in answer to a request or through the callback. */
export type NexusNews =
  | { type: 'started'; token: string; links?: common.ILink[] }
  | { type: 'ended'; end: NexusEnd; links?: common.ILink[] }
  | { type: 'cancelAccepted' }
  | { type: 'requestFailed'; cause: failure.IFailure };

type Asked = command.IScheduleNexusOperationCommandAttributes;

export function newCall(
  asked: Asked,
  ids: Pick<NexusCall, 'scheduledId' | 'endpointId' | 'requestId'>,
  nowMs: number,
  limitMs = 0,
): NexusCall {
  const scheduleToCloseMs = within(checkedDurationMs(asked.scheduleToCloseTimeout, 'ScheduleToCloseTimeout'), limitMs);
  const capped = (ms: number): number => ms && within(ms, scheduleToCloseMs);
  return {
    ...ids,
    endpoint: asked.endpoint ?? '',
    // An empty name is for the handler to refuse, which the workflow can catch.
    service: optionalId(asked.service, 'Service'),
    operation: optionalId(asked.operation, 'Operation'),
    scheduledMs: nowMs,
    scheduleToCloseMs,
    scheduleToStartMs: capped(checkedDurationMs(asked.scheduleToStartTimeout, 'ScheduleToStartTimeout')),
    startToCloseMs: capped(checkedDurationMs(asked.startToCloseTimeout, 'StartToCloseTimeout')),
    request: {},
    attempts: 0,
  };
}

export function checkedHeader(header: Asked['nexusHeader']): Record<string, string> {
  const entries = Object.entries(header ?? {}).map(([name, value]): [string, string] => [name.toLowerCase(), value]);
  const reserved = entries.find(([name]) => RESERVED_HEADERS.includes(name));
  if (reserved) throw invalidArgument(`NexusHeader contains a disallowed header key: "${reserved[0]}"`);
  if (Buffer.byteLength(entries.flat().join('')) > MAX_HEADER_BYTES)
    throw invalidArgument('NexusHeader exceeds size limit');
  return Object.fromEntries(entries);
}

export function isQueued({ request }: NexusCall): boolean {
  return request !== undefined && request.takenMs === undefined && request.retryMs === undefined;
}

export function nextCallTimeout(call: NexusCall): { type: enums.TimeoutType; atMs: number } {
  const closeMs = call.scheduleToCloseMs ? call.scheduledMs + call.scheduleToCloseMs : Infinity;
  const [type, fromMs, afterMs] = call.started
    ? [TimeoutType.START_TO_CLOSE, call.started.ms, call.startToCloseMs]
    : [TimeoutType.SCHEDULE_TO_START, call.scheduledMs, call.scheduleToStartMs];
  return afterMs && fromMs + afterMs < closeMs
    ? { type, atMs: fromMs + afterMs }
    : { type: TimeoutType.SCHEDULE_TO_CLOSE, atMs: closeMs };
}

export function callDeadlineMs(call: NexusCall): number {
  const { takenMs = Infinity, retryMs = Infinity } = call.request ?? {};
  return Math.min(nextCallTimeout(call).atMs, takenMs + REQUEST_TIMEOUT_MS, retryMs);
}

export function handlerFailure(type: string, message: string): failure.IFailure {
  return { message, nexusHandlerFailureInfo: { type } };
}

function isFinal({ nexusHandlerFailureInfo: info, serverFailureInfo }: failure.IFailure): boolean {
  const { NEXUS_HANDLER_ERROR_RETRY_BEHAVIOR_NON_RETRYABLE: NEVER } = enums.NexusHandlerErrorRetryBehavior;
  if (info?.retryBehavior) return info.retryBehavior === NEVER;
  return FINAL_ERROR_TYPES.includes(info?.type ?? '') || Boolean(serverFailureInfo?.nonRetryable);
}

/** The call after a step, and its end if that has come. */
export interface CallStep {
  readonly call: NexusCall;
  readonly end?: NexusEnd;
}

export function afterNews(before: NexusCall, news: NexusNews, nowMs: number): CallStep {
  const call = {
    ...before,
    request: undefined,
    attempts: before.attempts + (before.request ? 1 : 0),
    last: { endMs: nowMs },
  };
  if (news.type === 'ended') return { call, end: news.end };
  if (news.type === 'cancelAccepted') return { call: { ...call, cancel: { ...call.cancel!, result: 'accepted' } } };
  if (news.type === 'started') {
    const started = { ...call, started: { ms: nowMs, token: news.token } };
    return { call: call.cancel ? { ...started, request: {}, attempts: 0, last: undefined } : started };
  }
  const failed = {
    ...call,
    last: { endMs: nowMs, failure: pack(failure.Failure, boundedFailure(news.cause, MAX_KEPT_FAILURE_BYTES)) },
  };
  if (!isFinal(news.cause))
    return { call: { ...failed, request: { retryMs: nowMs + backoffMs(RETRY, call.attempts) } } };
  if (call.started) return { call: { ...failed, cancel: { ...call.cancel!, result: 'refused' } } };
  return { call: failed, end: { type: 'failed', cause: news.cause } };
}

/** Applies whatever has come due. */
export function afterTime(call: NexusCall, nowMs: number): CallStep {
  const { type: timeoutType, atMs } = nextCallTimeout(call);
  if (atMs <= nowMs) {
    return {
      call,
      end: { type: 'timedOut', cause: { message: 'operation timed out', timeoutFailureInfo: { timeoutType } } },
    };
  }
  if (callDeadlineMs(call) > nowMs) return { call };
  if (call.request?.retryMs) return { call: { ...call, request: {} } };
  return afterNews(
    call,
    { type: 'requestFailed', cause: handlerFailure('UPSTREAM_TIMEOUT', 'upstream timeout') },
    nowMs,
  );
}

/** A cancellation is sent only once the handler has given a token to cancel by. */
export function withCancel(call: NexusCall, eventId: number, nowMs: number): NexusCall {
  const asked = { ...call, cancel: { ms: nowMs, eventId } };
  return call.started ? { ...asked, request: {}, attempts: 0, last: undefined } : asked;
}
