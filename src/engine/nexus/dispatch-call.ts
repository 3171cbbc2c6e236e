import type { Context } from '../context.js';
import { handlerFailure, isQueued } from '../execution/nexus/calls.js';
import { QueueType } from '../protocol/enums.js';
import type { CallSite } from './call-site.js';

/** Puts a call's request into its endpoint's task queue, if the call is still open and has one waiting. */
export function dispatchCall(context: Context, site: CallSite | undefined): void {
  if (!site || !isQueued(site.call)) return;
  const endpoint = context.endpoints.byId(site.call.endpointId) ?? context.endpoints.byName(site.call.endpoint);
  if (!endpoint)
    return site.hear({ type: 'requestFailed', cause: handlerFailure('NOT_FOUND', 'endpoint not registered') });
  const queue = { namespace: endpoint.namespace, name: endpoint.taskQueue, type: QueueType.NEXUS };
  context.matching.add({ id: site.id, queue });
}
