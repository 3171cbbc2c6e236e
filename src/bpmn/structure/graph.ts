// The control flow of one process or subprocess. Each vertex does one thing, so a task that merges, has boundary
// events and splits is several vertices.
import type { Expression } from '../expressions/syntax.js';
import type { Flow, FlowNode } from '../model.js';

/** When a token takes an edge out of a choice or an inclusive fork. */
export type Guard =
  | { kind: 'condition'; expression: Expression; flow: Flow }
  | { kind: 'label'; label: string }
  /** The start, boundary or catching event that occurred. */
  | { kind: 'event'; node: FlowNode }
  | { kind: 'otherwise' };

export type Operation =
  /** Nothing: tokens merge here, or pass. */
  | 'pass'
  /** Runs its node. */
  | 'step'
  /** Notes how to undo the activity that its boundary event is attached to. */
  | 'undoable'
  /** Each of these four takes one edge: by conditions or labels, how its activity ended, the first event, the start. */
  | 'choice'
  | 'attempt'
  | 'race'
  | 'start'
  /** Takes every edge whose guard holds. */
  | 'fork'
  | 'join'
  /** Runs its threads to their ends, then goes on. */
  | 'block'
  /** A block of one thread, whose joins count tokens. */
  | 'region'
  /** Starts its threads and goes on at once. */
  | 'detach'
  /** Leaves a token at a counting join, and goes on only if that fires the join. */
  | 'arrive'
  /** Ends every token of its scope: an error, cancel or terminate end event. */
  | 'abort'
  /** Ends a thread of a block. */
  | 'done';

export interface Vertex {
  operation: Operation;
  node?: FlowNode;
  /** Includes the threads that begin here. */
  ins: Edge[];
  /** Where this token goes. With none, it ends. */
  outs: Edge[];
  /** Where further tokens begin. */
  threads: Edge[];
  /** Of a fork or join: whether some of its edges may stay without a token. */
  inclusive?: boolean;
  /** Of an arrival. */
  arrival?: { join: Join; inlet: number };
}

export interface Edge {
  from: Vertex;
  to: Vertex;
  /** The sequence flows that it stands for. */
  flows: Flow[];
  guard?: Guard;
  /** Of a thread that a non-interrupting boundary event starts. */
  trigger?: FlowNode;
}

/** A join that counts tokens. */
export interface Join {
  node: FlowNode;
  inclusive: boolean;
  inlets: Flow[][];
}

export function vertex(operation: Operation, node?: FlowNode, inclusive?: boolean): Vertex {
  return { operation, node, ins: [], outs: [], threads: [], inclusive };
}

export function link(from: Vertex, to: Vertex, details: Partial<Edge> = {}, list: 'outs' | 'threads' = 'outs'): Edge {
  const edge = { flows: [], ...details, from, to };
  from[list].push(edge);
  to.ins.push(edge);
  return edge;
}

/** Leads edges to another vertex. */
export function redirect(edges: Edge[], to: Vertex): void {
  const moved = new Set(edges);
  for (const old of new Set(edges.map((edge) => edge.to))) old.ins = old.ins.filter((edge) => !moved.has(edge));
  for (const edge of moved) {
    edge.to = to;
    to.ins.push(edge);
  }
}

/** Makes some of a fork's edges the threads of another vertex. */
export function moveToThreads(edges: Edge[], fork: Vertex, owner: Vertex): void {
  const moved = new Set(edges);
  fork.outs = fork.outs.filter((edge) => !moved.has(edge));
  for (const edge of moved) {
    edge.from = owner;
    owner.threads.push(edge);
  }
}

export function successors({ outs }: Vertex): Vertex[] {
  return outs.map(({ to }) => to);
}

export function successorsAndThreads({ outs, threads }: Vertex): Vertex[] {
  return [...outs, ...threads].map(({ to }) => to);
}

export function predecessors({ ins }: Vertex): Vertex[] {
  return ins.map(({ from }) => from);
}

/** A plain end event, or the end of a thread. Tokens that meet here repeat nothing. */
export function isPlainEnd({ operation, outs, node }: Vertex): boolean {
  if (operation === 'step') return node?.kind === 'end' && node.event.kind === 'none';
  return outs.length === 0 && (operation === 'pass' || operation === 'done' || operation === 'abort');
}

/** Whether a token here comes to a plain end with nothing left to do. */
export function repeatsNothing(at: Vertex): boolean {
  let next = at;
  while (next.operation === 'pass' && next.outs[0]) next = next.outs[0].to;
  return isPlainEnd(next);
}
