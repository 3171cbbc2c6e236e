// A call's requests reach the handler as tasks in the endpoint's queue. They wait there durably for a worker.
import type { Context } from '../context.js';
import { isQueued, nextCallTimeout, REQUEST_TIMEOUT_MS } from '../execution/nexus/calls.js';
import type { TaskId } from '../matching/task.js';
import type { api, nexus } from '../protocol/proto.js';
import { timestamp } from '../protocol/scalars.js';
import { tokenFormat } from '../protocol/tokens.js';
import type { CallSite, FindSite } from './call-site.js';
import { toNexusLink } from './links.js';
import { STANDALONE_TASK, standaloneCallSite } from './standalone-calls.js';
import { workflowCallSite } from './workflow-calls.js';

export const CALLBACK_URL = 'temporal://system';
export const CALLBACK_HEADER = 'temporal-callback-token';

/** The task's kind, owner and item; then the call's request id, which only its handler knows. */
export const CALLBACK_TOKEN = tokenFormat('callback', ['string', 'number', 'number', 'string']);
/** The same, and when the request was taken. */
export const NEXUS_TOKEN = tokenFormat('nexus', ['string', 'number', 'number', 'string', 'number']);

const finders = (): Map<string, FindSite> =>
  new Map([
    ['nexus', workflowCallSite],
    [STANDALONE_TASK, standaloneCallSite],
  ]);

export function findSite(context: Context, id: TaskId, requestId?: string): CallSite | undefined {
  const site = finders().get(id.kind)?.(context, id);
  return requestId === undefined || site?.call.requestId === requestId ? site : undefined;
}

export function startNexusTasks(context: Context): void {
  for (const kind of finders().keys()) {
    context.matching.onStart(kind, (id): api.IPollNexusTaskQueueResponse | undefined => {
      const site = findSite(context, id);
      if (!site || site.id.owner !== id.owner || !isQueued(site.call)) return undefined;
      site.replace({ ...site.call, request: { takenMs: site.nowMs } });
      const taskToken = NEXUS_TOKEN.write(kind, id.owner, id.item, site.call.requestId, site.nowMs);
      return { taskToken, request: requestOf(context, site) };
    });
  }
}

function requestOf({ clock }: Context, { id, call, nowMs, link, asked }: CallSite): nexus.IRequest {
  const { service, operation, requestId, started, endpoint } = call;
  const { input, nexusHeader } = asked();
  const timeoutMs = Math.min(REQUEST_TIMEOUT_MS, nextCallTimeout(call).atMs - nowMs);
  const header: Record<string, string> = {
    ...nexusHeader,
    'request-timeout': `${Math.max(Math.floor(timeoutMs), 1)}ms`,
  };
  const shared = {
    header,
    endpoint,
    scheduledTime: timestamp(clock.nowMs()),
    capabilities: { temporalFailureResponses: true },
  };
  if (started) {
    return {
      ...shared,
      cancelOperation: { service, operation, operationToken: started.token, operationId: started.token },
    };
  }
  const closeInMs = call.scheduleToCloseMs ? call.scheduledMs + call.scheduleToCloseMs - nowMs : Infinity;
  const allowedMs = Math.min(call.startToCloseMs || Infinity, closeInMs);
  if (allowedMs < Infinity) header['operation-timeout'] ??= `${Math.floor(allowedMs)}ms`;
  const token = CALLBACK_TOKEN.write(id.kind, id.owner, id.item, requestId).toString('base64url');
  return {
    ...shared,
    startOperation: {
      service,
      operation,
      requestId,
      payload: input,
      callback: CALLBACK_URL,
      callbackHeader: { [CALLBACK_HEADER]: token },
      links: [toNexusLink(link)],
    },
  };
}
