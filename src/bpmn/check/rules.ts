// What can be said about a diagram from its elements and their neighbours, without moving tokens.
import { closure } from '../collections.js';
import { type Findings, mention } from '../findings.js';
import {
  type Element,
  entryNodes,
  type EventDefinition,
  type FlowNode,
  isGateway,
  nextNodes,
  type FlowScope,
} from '../model.js';

const CAUGHT = ['message', 'signal', 'timer', 'conditional'];
const ALLOWED_EVENTS: Record<string, string[]> = {
  start: ['none', ...CAUGHT],
  subProcessStart: ['none'],
  eventSubProcessStart: [...CAUGHT, 'error', 'escalation', 'compensate'],
  catch: ['none', ...CAUGHT, 'link'],
  boundary: [...CAUGHT, 'error', 'escalation', 'compensate', 'cancel'],
  throw: ['none', 'message', 'signal', 'escalation', 'compensate', 'link'],
  end: ['none', 'message', 'signal', 'escalation', 'compensate', 'error', 'terminate', 'cancel'],
};

export function checkScope(scope: FlowScope, owner: Element, parent: FlowNode | undefined, findings: Findings): void {
  const starts = scope.nodes.filter(({ kind }) => kind === 'start');
  if (parent?.isEventSubProcess && starts.length !== 1) {
    findings.error('invalid', owner, 'An event subprocess needs exactly one start event.');
  } else if (entryNodes(scope).length === 0) {
    findings.error('invalid', owner, 'Nothing starts it. Add a start event.');
  }
  const hasEnd = scope.nodes.some(({ kind }) => kind === 'end');
  const handlers = new Set(scope.nodes.map(({ handler }) => handler));
  for (const node of scope.nodes) {
    const problem = eventProblem(node, parent) ?? connectionProblem(node) ?? compensationProblem(node, scope);
    if (problem) findings.error('invalid', node, problem);
    const ignored = node.outgoing.find(({ condition }) => condition !== undefined);
    if (ignored && (node.kind === 'parallel' || node.kind === 'eventBased')) {
      findings.warn('assumption', node, `This kind of gateway ignores the condition on ${mention(ignored)}.`);
    }
    if (hasEnd && isLooseEnd(node, handlers)) {
      findings.warn('assumption', node, 'No flow leaves it, so its token ends here, at no end event.');
    }
    if (node.scope) checkScope(node.scope, node, node, findings);
  }
  checkReach(scope, findings);
}

function isLooseEnd(node: FlowNode, handlers: Set<FlowNode | undefined>): boolean {
  const takesNoFlow = node.kind === 'end' || node.isEventSubProcess || node.handler || handlers.has(node);
  return node.outgoing.length === 0 && !takesNoFlow && node.event.kind !== 'link';
}

function eventProblem(node: FlowNode, parent: FlowNode | undefined): string | undefined {
  const startPlace = parent?.isEventSubProcess ? 'eventSubProcessStart' : 'subProcessStart';
  const allowed = ALLOWED_EVENTS[node.kind === 'start' && parent ? startPlace : node.kind];
  const kind: EventDefinition['kind'] = node.event.kind;
  if (allowed && !allowed.includes(kind)) return `Its type is "${kind}", but here it can be: ${allowed.join(', ')}.`;
  if (kind === 'cancel' && (node.kind === 'end' ? parent : node.host)?.tag !== 'transaction') {
    return 'A cancel event belongs to a transaction.';
  }
  if ((kind === 'error' || kind === 'cancel') && !node.interrupting) return `An ${kind} event always interrupts.`;
  return undefined;
}

function connectionProblem(node: FlowNode): string | undefined {
  const { kind, incoming, outgoing, host } = node;
  if ((kind === 'start' || kind === 'boundary') && incoming[0])
    return `The flow ${mention(incoming[0])} leads into it.`;
  if (kind === 'end' && outgoing[0]) return `The flow ${mention(outgoing[0])} leads out of it.`;
  if (kind === 'boundary' && (!host || isGateway(host) || host.tag.endsWith('Event') || host.isEventSubProcess)) {
    return 'It is not attached to an activity of the same process or subprocess.';
  }
  if (node.isEventSubProcess && incoming.length + outgoing.length > 0) return 'An event subprocess takes no flows.';
  if (kind !== 'eventBased') return undefined;
  if (outgoing.length === 0) return 'It has no event to wait for.';
  const wrong = outgoing.find(
    ({ target }) =>
      target.kind !== 'catch' || !CAUGHT.includes(target.event.kind) || target.boundaries.length > 0 || target.loop,
  );
  return wrong && `It leads to ${mention(wrong.target)}, which is not a catching event or a plain receive task.`;
}

function compensationProblem({ kind, event, handler, outgoing }: FlowNode, scope: FlowScope): string | undefined {
  if (event.kind !== 'compensate' || kind !== 'boundary') return undefined;
  if (!handler || outgoing.length > 0) return 'It needs an association, not a flow, to the activity that compensates.';
  const isActivity = scope.nodes.includes(handler) && !isGateway(handler) && !handler.tag.endsWith('Event');
  if (!isActivity || handler.incoming.length + handler.outgoing.length + handler.boundaries.length > 0) {
    return `${mention(handler)} compensates, so it must be an activity without flows or boundary events.`;
  }
  return undefined;
}

function checkReach(scope: FlowScope, findings: Findings): void {
  const entries = entryNodes(scope);
  const reached = closure([...entries, ...scope.nodes.filter((node) => node.isEventSubProcess)], (node) =>
    node.handler ? [node.handler] : nextNodes(node),
  );
  for (const node of entries.length > 0 ? scope.nodes : []) {
    if (!reached.has(node)) findings.error('unreachable', node, 'No path leads to it from a start event.');
  }

  const ending = closure(
    scope.nodes.filter(({ outgoing, kind, interrupting, event }) =>
      kind === 'boundary' ? outgoing.length === 0 && interrupting && event.kind !== 'compensate' : !outgoing.length,
    ),
    (node) => (node.host && node.interrupting ? [node.host] : node.incoming.map(({ source }) => source)),
  );
  const endless = [...reached].find((node) => !ending.has(node) && node.incoming.length > 1);
  if (endless)
    findings.warn('assumption', endless, 'No path leads from here to an end, so the loop is taken to be endless.');

  // Conditions change only when a step runs, so a token that goes round without one would never stop.
  const passive = new Set(scope.nodes.filter(isPassive));
  const waiting = new Map(
    [...passive].map((node) => [node, node.incoming.filter(({ source }) => passive.has(source)).length]),
  );
  const cleared = closure(
    [...passive].filter((node) => waiting.get(node) === 0),
    (node) =>
      nextNodes(node).filter((next) => passive.has(next) && waiting.set(next, waiting.get(next)! - 1).get(next) === 0),
  );
  const spinning = [...passive].find((node) => !cleared.has(node));
  if (spinning)
    findings.error('deadlock', spinning, 'It is in or after a loop with no task or wait, which never ends.');
}

function isPassive(node: FlowNode): boolean {
  if (node.kind === 'exclusive' || node.kind === 'inclusive') {
    return node.outgoing.length < 2 || node.outgoing.some(({ condition }) => condition !== undefined);
  }
  const isMarker = (node.kind === 'throw' || node.kind === 'catch') && ['none', 'link'].includes(node.event.kind);
  return isMarker || (node.kind === 'parallel' && node.incoming.length < 2);
}
