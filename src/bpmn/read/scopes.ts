import { groupBy } from '../collections.js';
import { type Findings, Refusal } from '../findings.js';
import { MAX_DOCUMENTATION_LENGTH, MAX_ELEMENTS } from '../limits.js';
import type { Element, Flow, FlowNode, NodeKind, FlowScope } from '../model.js';
import { readEvent } from './events.js';
import { readLoop } from './loops.js';
import type { References } from './references.js';
import { attribute, child, children, describe, extension, flag, oneLine, textOf, type XmlElement } from './xml.js';

const KINDS = new Map<string, NodeKind>([
  ['startEvent', 'start'],
  ['endEvent', 'end'],
  ['intermediateCatchEvent', 'catch'],
  ['intermediateThrowEvent', 'throw'],
  ['boundaryEvent', 'boundary'],
  ['task', 'task'],
  ['serviceTask', 'task'],
  ['sendTask', 'task'],
  ['scriptTask', 'task'],
  ['businessRuleTask', 'task'],
  ['receiveTask', 'catch'],
  ['userTask', 'userTask'],
  ['manualTask', 'userTask'],
  ['callActivity', 'call'],
  ['subProcess', 'subProcess'],
  ['transaction', 'subProcess'],
  ['adHocSubProcess', 'task'],
  ['exclusiveGateway', 'exclusive'],
  ['parallelGateway', 'parallel'],
  ['inclusiveGateway', 'inclusive'],
  ['eventBasedGateway', 'eventBased'],
  ['complexGateway', 'inclusive'],
]);

/** Reads processes and subprocesses. Flows are taken from their own ends, since `incoming` and `outgoing` are optional. */
export class ScopeReader {
  readonly nodes = new Map<string, FlowNode>();
  private readonly laneOf = new Map<string, string>();
  private elementCount = 0;

  constructor(
    private readonly references: References,
    private readonly findings: Findings,
    /** Those of the collaboration, where some tools put the associations of compensation. */
    private readonly outerAssociations: XmlElement[],
  ) {}

  /** The lanes of a process, outer ones first, so that a node ends up with its innermost lane. */
  readLanes(parent: XmlElement): Element[] {
    const sets = [...children(parent, 'laneSet'), ...children(parent, 'childLaneSet')];
    return sets
      .flatMap((set) => children(set, 'lane'))
      .flatMap((lane) => {
        const element = describe(lane);
        for (const { text } of element.label ? children(lane, 'flowNodeRef') : []) {
          this.laneOf.set(this.references.id(text), element.label);
        }
        return [element, ...this.readLanes(lane)];
      });
  }

  read(
    container: XmlElement,
    roles: { lane?: string; pool?: string },
    associations = this.outerAssociations,
  ): FlowScope {
    const sources = container.children.filter(({ name }) => KINDS.has(name));
    const flows = children(container, 'sequenceFlow');
    this.elementCount += sources.length + flows.length;
    if (this.elementCount > MAX_ELEMENTS) {
      throw new Refusal(`The file has more than ${MAX_ELEMENTS} tasks, events, gateways and flows.`);
    }
    const visible = [...associations, ...children(container, 'association')];
    const nodes = sources.map((source) => this.readNode(source, roles, visible));
    const local = new Map(nodes.map((node) => [node.id, node]));
    const find = (element: XmlElement, name: string): FlowNode | undefined =>
      local.get(this.references.id(attribute(element, name)));

    for (const element of flows) {
      const [source, target] = [find(element, 'sourceRef'), find(element, 'targetRef')];
      const flow = describe(element);
      if (source && target) {
        const isDefault = this.references.id(attribute(this.references.element(source.id), 'default')) === flow.id;
        const condition = isDefault ? undefined : textOf(child(element, 'conditionExpression'));
        connect({ ...flow, source, target, condition, isDefault });
      } else {
        const end = source ? 'target' : 'source';
        const id = this.references.id(attribute(element, `${end}Ref`));
        this.findings.error('invalid', flow, `Its ${end} "${id}" is not in the same process or subprocess.`);
      }
    }
    for (const [index, node] of nodes.entries()) {
      if (node.kind !== 'boundary') continue;
      node.host = find(sources[index]!, 'attachedToRef');
      node.host?.boundaries.push(node);
    }
    for (const association of visible) {
      const ends = [find(association, 'sourceRef'), find(association, 'targetRef')];
      const boundary = ends.find((end) => end?.kind === 'boundary' && end.event.kind === 'compensate');
      if (boundary) boundary.handler ??= ends.find((end) => end !== boundary);
    }
    this.connectLinks(nodes);
    return { nodes };
  }

  private readNode(source: XmlElement, roles: { lane?: string; pool?: string }, associations: XmlElement[]): FlowNode {
    const { references, findings } = this;
    const element = describe(source);
    const lane = this.laneOf.get(element.id) ?? roles.lane;
    const node: FlowNode = {
      ...element,
      kind: KINDS.get(source.name)!,
      incoming: [],
      outgoing: [],
      boundaries: [],
      event: readEvent(source, references, findings),
      interrupting: flag(source, source.name === 'startEvent' ? 'isInterrupting' : 'cancelActivity', true),
      isEventSubProcess: flag(source, 'triggeredByEvent'),
      loop: readLoop(source, references, findings),
      role: candidateGroup(source) ?? lane ?? this.owner(source) ?? roles.pool,
      handOver: flag(source, 'waybill:handOver'),
    };
    this.nodes.set(node.id, node);
    this.reportUnsupported(source, node);

    const script = textOf(child(source, 'script')) ?? attribute(extension(source, 'zeebe:script'), 'expression');
    if (script) node.documentation = oneLine(`${node.documentation} Script: ${script}`, MAX_DOCUMENTATION_LENGTH);
    if (node.kind === 'subProcess') {
      this.readLanes(source);
      const scope = this.read(source, { ...roles, lane }, associations);
      // A subprocess whose inside is not drawn is work that is left to code, like a task.
      if (scope.nodes.length > 0 || node.isEventSubProcess) node.scope = scope;
      else node.kind = 'task';
    }
    if (node.kind === 'call') {
      const called =
        attribute(extension(source, 'zeebe:calledElement'), 'processId') ?? attribute(source, 'calledElement');
      const tag = references.element(called)?.name ?? '';
      if (tag.startsWith('global')) node.kind = /User|Manual/.test(tag) ? 'userTask' : 'task';
      else if (/^=|[$#]\{/.test(called ?? '')) {
        findings.error('unsupported', node, 'The called process is an expression. Name one process.');
      }
      node.called = references.id(called) || undefined;
      node.workflow = attribute(source, 'waybill:workflow');
    }
    return node;
  }

  private owner(source: XmlElement): string | undefined {
    const owner = source.children.find(({ name }) => /^(potentialOwner|humanPerformer|performer)$/.test(name));
    return this.references.label(textOf(child(owner, 'resourceRef')));
  }

  private reportUnsupported(source: XmlElement, node: FlowNode): void {
    const refuse = (message: string): void => this.findings.error('unsupported', node, message);
    if (node.tag === 'complexGateway') refuse('Complex gateways are not supported. Use an inclusive gateway.');
    if (node.tag === 'adHocSubProcess') refuse('Ad-hoc subprocesses are not supported. Draw the order of the tasks.');
    if (node.kind === 'eventBased' && flag(source, 'instantiate')) {
      refuse('A gateway cannot start a process. Draw a start event for each message.');
    }
    for (const name of ['startQuantity', 'completionQuantity']) {
      if (Number(attribute(source, name)) > 1) this.findings.warn('unsupported', node, `Its ${name} is taken as 1.`);
    }
    const mapping = extension(source, 'zeebe:ioMapping') ?? extension(source, 'camunda:inputOutput');
    if (mapping?.children.length) {
      this.findings.warn('unsupported', node, 'Its input and output mappings are ignored: steps share the data.');
    }
  }

  /** A link is a sequence flow that is not drawn. */
  private connectLinks(nodes: FlowNode[]): void {
    const nameOf = ({ event }: FlowNode): string | undefined => (event.kind === 'link' ? event.name : undefined);
    const links = nodes.filter((node) => nameOf(node) !== undefined);
    const targets = groupBy(
      links.filter(({ kind }) => kind === 'catch'),
      nameOf,
    );
    for (const source of links.filter(({ kind }) => kind === 'throw')) {
      const [target, ...others] = targets.get(nameOf(source)) ?? [];
      if (target && others.length === 0) {
        const { id, line } = source;
        connect({
          id: `${id}:link`,
          label: '',
          tag: 'link',
          line,
          documentation: '',
          source,
          target,
          isDefault: false,
        });
      } else {
        const count = target ? 'More than one' : 'No';
        this.findings.error('invalid', source, `${count} link event catches "${nameOf(source)}" at this level.`);
      }
    }
  }
}

function connect(flow: Flow): void {
  flow.source.outgoing.push(flow);
  flow.target.incoming.push(flow);
}

function candidateGroup(source: XmlElement): string | undefined {
  const groups =
    attribute(extension(source, 'zeebe:assignmentDefinition'), 'candidateGroups') ??
    attribute(source, 'camunda:candidateGroups');
  // Work is offered to one role, so a list or an expression leaves the choice to the lane.
  return groups && !/[,=${]/.test(groups) ? oneLine(groups) : undefined;
}
