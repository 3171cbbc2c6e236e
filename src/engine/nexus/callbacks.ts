// A workflow or an update that backs a Nexus operation reports its end through a callback, in its own transaction.
import type { Context } from '../context.js';
import type { Effect } from '../execution/effects.js';
import type { HistoryEvent } from '../execution/events.js';
import type { NexusEnd } from '../execution/nexus/calls.js';
import { serverFailure } from '../execution/failures.js';
import { unpack } from '../protocol/codec.js';
import { EventType } from '../protocol/enums.js';
import { invalidArgument, ServiceError } from '../protocol/errors.js';
import { common, type update } from '../protocol/proto.js';
import { eventLink } from '../runs/links.js';
import { namespaceName } from '../runs/lookup.js';
import type { Settings } from '../settings.js';
import type { Run } from '../storage/run-rows.js';
import { CALLBACK_HEADER, CALLBACK_TOKEN, CALLBACK_URL, findSite } from './tasks.js';

const MAX_HEADER_BYTES = 8192;

/** The engine makes no connections of its own, so a callback can only be one that it handed out. */
export function checkedCallbacks(
  callbacks: common.ICallback[] | null | undefined,
  settings: Settings,
): common.ICallback[] {
  if (callbacks && callbacks.length > settings.maxCallbacks) {
    throw invalidArgument(`cannot attach more than ${settings.maxCallbacks} callbacks to a workflow`);
  }
  return (callbacks ?? []).map(({ nexus, links }) => {
    if (nexus?.url !== CALLBACK_URL) {
      throw invalidArgument(`invalid url: url does not match any configured callback address: ${nexus?.url}`);
    }
    const entries = Object.entries(nexus.header ?? {}).map(([name, value]) => [name.toLowerCase(), value]);
    if (Buffer.byteLength(entries.flat().join('')) > MAX_HEADER_BYTES) {
      throw invalidArgument(`invalid header: header size longer than max allowed size of ${MAX_HEADER_BYTES}`);
    }
    return { nexus: { url: nexus.url, header: Object.fromEntries(entries) as Record<string, string> }, links };
  });
}

export function deliverCallbacks(
  context: Context,
  run: Run,
  effect: Effect & { type: 'closed' | 'updateEnded' },
): void {
  if (run.parts.callbacks.size === 0 || (effect.type === 'closed' && (run.head.nextRunId || run.head.resetRunId)))
    return;
  const updateId = effect.type === 'updateEnded' ? effect.id : undefined;
  const due = [...run.parts.callbacks.entries()].filter(([, each]) => each.updateId === updateId && !each.isDelivered);
  if (due.length === 0) return;
  context.runs.change(run, (t) => {
    for (const [key, callback] of due) t.parts.callbacks.set(key, { ...callback, isDelivered: true });
  });
  const end = effect.type === 'closed' ? workflowEnd(effect.event) : updateEnd(effect.result);
  const link = eventLink(namespaceName(context, run), run.head, 1, EventType.WORKFLOW_EXECUTION_STARTED);
  for (const [, { callback }] of due) deliverCallback(context, unpack(common.Callback, callback), end, link);
}

/** `link` leads to what did the work. A callback whose operation has ended, or never was, is dropped. */
export function deliverCallback(context: Context, callback: common.ICallback, end: NexusEnd, link: common.ILink): void {
  const header = callback.nexus?.header ?? {};
  let address;
  try {
    address = CALLBACK_TOKEN.read(Buffer.from(header[CALLBACK_HEADER] ?? '', 'base64url'));
  } catch {
    return;
  }
  const [kind, owner, item, requestId] = address;
  const site = findSite(context, { kind, owner, item }, requestId);
  // The work can end before the handler has answered the request that started it.
  if (site && !site.call.started)
    site.hear({ type: 'started', token: header['nexus-operation-token'] ?? '', links: [link] });
  findSite(context, { kind, owner, item }, requestId)?.hear({ type: 'ended', end });
}

function workflowEnd(event: HistoryEvent): NexusEnd {
  const completed = event.workflowExecutionCompletedEventAttributes;
  const failed = event.workflowExecutionFailedEventAttributes;
  const canceled = event.workflowExecutionCanceledEventAttributes;
  if (completed) return { type: 'completed', result: completed.result?.payloads?.[0] };
  if (failed) return { type: 'failed', cause: failed.failure! };
  if (canceled)
    return {
      type: 'canceled',
      cause: { message: 'operation canceled', canceledFailureInfo: { details: canceled.details } },
    };
  return event.workflowExecutionTimedOutEventAttributes
    ? { type: 'failed', cause: { message: 'operation exceeded internal timeout', timeoutFailureInfo: {} } }
    : { type: 'failed', cause: { message: 'operation terminated', terminatedFailureInfo: {} } };
}

function updateEnd(result: update.IOutcome | ServiceError): NexusEnd {
  if (result instanceof ServiceError) return { type: 'failed', cause: serverFailure(result.message, true) };
  return result.failure
    ? { type: 'failed', cause: result.failure }
    : { type: 'completed', result: result.success?.payloads?.[0] };
}
