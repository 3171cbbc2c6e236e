// Between a caller and a handler, links travel as URLs.
import { typeName } from '../protocol/codec.js';
import { EventType, pascalName } from '../protocol/enums.js';
import { common, type enums, type nexus } from '../protocol/proto.js';
import { int, long } from '../protocol/scalars.js';

const PATH = /^temporal:\/\/\/namespaces\/([^/]+)\/([\w-]+)\/([^/]+)\/([^/?]+)(?:\/(history|details))?(?:\?(.*))?$/;

function url(folder: string, page: string, ...names: (string | null | undefined)[]): string {
  const [namespace, id, runId] = names.map((name) => encodeURIComponent(name ?? ''));
  return `temporal:///namespaces/${namespace}/${folder}/${id}/${runId}/${page}`;
}

export function toNexusLink({ workflowEvent, nexusOperation }: common.ILink): nexus.ILink {
  if (nexusOperation) {
    const { namespace, operationId, runId } = nexusOperation;
    return {
      type: typeName(common.Link.NexusOperation),
      url: url('nexus-operations', 'details', namespace, operationId, runId),
    };
  }
  const { namespace, workflowId, runId, eventRef } = workflowEvent!;
  const query = `eventID=${int(eventRef!.eventId)}&eventType=${pascalName(EventType, eventRef!.eventType!)}&referenceType=EventReference`;
  return {
    type: typeName(common.Link.WorkflowEvent),
    url: url('workflows', `history?${query}`, namespace, workflowId, runId),
  };
}

/** Links are only for people to follow, so one that cannot be read is left out. */
export function fromNexusLinks(links: nexus.ILink[] | null | undefined): common.ILink[] {
  return (links ?? []).flatMap((link) => {
    try {
      return fromNexusLink(link) ?? [];
    } catch {
      return [];
    }
  });
}

function fromNexusLink({ type, url: text }: nexus.ILink): common.ILink | undefined {
  const match = PATH.exec(text ?? '');
  if (!match) return undefined;
  const [namespace, , id, runId] = match.slice(1, 5).map(decodeURIComponent);
  if (type === typeName(common.Link.NexusOperation)) return { nexusOperation: { namespace, operationId: id, runId } };
  if (type === typeName(common.Link.Activity)) return { activity: { namespace, activityId: id, runId } };
  if (type === typeName(common.Link.Workflow)) return { workflow: { namespace, workflowId: id, runId } };
  if (type !== typeName(common.Link.WorkflowEvent)) return undefined;
  const query = new URLSearchParams(match[6]);
  const eventType = eventTypeOf(query.get('eventType') ?? '');
  const reference =
    query.get('referenceType') === 'RequestIdReference'
      ? { requestIdRef: { requestId: query.get('requestID'), eventType } }
      : { eventRef: { eventId: long(Number(query.get('eventID')) || 0), eventType } };
  return { workflowEvent: { namespace, workflowId: id, runId, ...reference } };
}

function eventTypeOf(text: string): enums.EventType | undefined {
  const bare = (name: string): string => name.replace('EVENT_TYPE_', '').replaceAll('_', '').toLowerCase();
  return Object.entries(EventType).find(([name]) => bare(name) === bare(text))?.[1];
}
