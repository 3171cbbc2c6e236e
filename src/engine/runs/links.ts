import { addressOf, type RunAddress } from '../execution/state.js';
import type { common, enums } from '../protocol/proto.js';
import { long } from '../protocol/scalars.js';

export function eventLink(
  namespace: string,
  run: RunAddress,
  eventId: number,
  eventType: enums.EventType,
): common.ILink {
  return { workflowEvent: { namespace, ...addressOf(run), eventRef: { eventId: long(eventId), eventType } } };
}

/** For an event that may still be buffered, and so has no id yet. */
export function requestLink(
  namespace: string,
  run: RunAddress,
  requestId: string,
  eventType: enums.EventType,
): common.ILink {
  return { workflowEvent: { namespace, ...addressOf(run), requestIdRef: { requestId, eventType } } };
}
