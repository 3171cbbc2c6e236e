// A diagram as the compiler sees it: references resolved, and the spellings of different tools made one.

export interface Element {
  id: string;
  /** On one line, and empty where there is none. */
  label: string;
  /** The XML element's name, such as `userTask`. */
  tag: string;
  line: number;
  documentation: string;
}

export type EventDefinition =
  | { kind: 'none' | 'terminate' | 'cancel' }
  | { kind: 'message' | 'signal'; name: string; filter?: string; correlation?: string }
  | { kind: 'error' | 'escalation'; code?: string }
  | { kind: 'timer'; text: string }
  | { kind: 'conditional'; text: string }
  | { kind: 'link'; name: string }
  | { kind: 'compensate'; activityId?: string };

export interface StandardLoop {
  kind: 'standard';
  testBefore: boolean;
  condition?: string;
  maximum?: number;
}

export interface MultiInstance {
  kind: 'multiInstance';
  concurrency: number;
  collection?: string;
  cardinality?: string;
  item: string;
  output?: { collection: string; element: string };
  completion?: string;
}

export type NodeKind =
  | 'start'
  | 'end'
  | 'catch'
  | 'throw'
  | 'boundary'
  | 'task'
  | 'userTask'
  | 'call'
  | 'subProcess'
  | 'exclusive'
  | 'parallel'
  | 'inclusive'
  | 'eventBased';

export interface FlowNode extends Element {
  kind: NodeKind;
  incoming: Flow[];
  outgoing: Flow[];
  /** A receive task is a `catch`, and a send task a `task`, each with a message. */
  event: EventDefinition;
  interrupting: boolean;
  boundaries: FlowNode[];
  /** What a boundary event is attached to. */
  host?: FlowNode;
  /** The activity that a compensation boundary event leads to. */
  handler?: FlowNode;
  /** The inside of a subprocess. */
  scope?: FlowScope;
  isEventSubProcess: boolean;
  loop?: StandardLoop | MultiInstance;
  role?: string;
  /** A user task that is offered anew, although the task before it has the same role. */
  handOver: boolean;
  /** The id of the process that a call activity names. */
  called?: string;
  /** The name that the diagram gives to the called workflow. */
  workflow?: string;
}

export interface Flow extends Element {
  source: FlowNode;
  target: FlowNode;
  condition?: string;
  isDefault: boolean;
}

export interface FlowScope {
  nodes: FlowNode[];
}

export interface Process extends Element, FlowScope {
  workflow?: string;
}

export interface MessageFlow extends Element {
  source: FlowNode;
  target: FlowNode;
}

export type Point = [x: number, y: number];
export type Bounds = [x: number, y: number, width: number, height: number];

/** Where a modelling tool drew things, by element id. A collapsed subprocess has its inside on another sheet. */
export interface Drawing {
  shapes: Map<string, { sheet: number; bounds: Bounds; labelBounds?: Bounds }>;
  edges: Map<string, { points: Point[]; labelBounds?: Bounds }>;
  /** The pool and lanes of each process. */
  bands: Map<string, Element[]>;
}

export interface Definitions {
  label: string;
  processes: Process[];
  messageFlows: MessageFlow[];
  drawing: Drawing;
}

/** The nodes of a scope and of every subprocess in it. */
export function allNodes(scope: FlowScope): FlowNode[] {
  return scope.nodes.flatMap((node) => (node.scope ? [node, ...allNodes(node.scope)] : node));
}

/** Where a token can be next: along a flow, or on a boundary event. */
export function nextNodes(node: FlowNode): FlowNode[] {
  return [...node.outgoing.map(({ target }) => target), ...node.boundaries];
}

export function isGateway({ kind }: FlowNode): boolean {
  return kind === 'exclusive' || kind === 'parallel' || kind === 'inclusive' || kind === 'eventBased';
}

/** Where tokens begin. Without a start event, that is everything that no flow leads to. */
export function entryNodes({ nodes }: FlowScope): FlowNode[] {
  const starts = nodes.filter(({ kind }) => kind === 'start');
  if (starts.length > 0) return starts;
  const handlers = new Set(nodes.map(({ handler }) => handler));
  return nodes.filter(
    (node) => node.incoming.length === 0 && node.kind !== 'boundary' && !node.isEventSubProcess && !handlers.has(node),
  );
}
