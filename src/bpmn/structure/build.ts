import { remembered } from '../collections.js';
import type { Findings } from '../findings.js';
import { entryNodes, type Flow, type FlowNode, isGateway, type FlowScope } from '../model.js';
import { type Edge, link, type Vertex, vertex } from './graph.js';
import { splitOf } from './guards.js';

/** Returns the vertex where the scope's first token is. */
export function buildGraph(scope: FlowScope, isProcess: boolean, findings: Findings): Vertex {
  const entrances = new Map<FlowNode, Vertex>();
  const exits = new Map<FlowNode, Vertex>();
  const entrance = (node: FlowNode): Vertex =>
    remembered(entrances, node, () => {
      const joins = (node.kind === 'parallel' || node.kind === 'inclusive') && node.incoming.length > 1;
      return joins ? vertex('join', node, node.kind === 'inclusive') : vertex('pass', node);
    });
  const exit = (node: FlowNode): Vertex => remembered(exits, node, () => vertex('pass', node));
  const append = (last: Vertex, next: Vertex, details?: Partial<Edge>): Vertex => link(last, next, details).to;
  const follow = (from: Vertex, flow: Flow, details?: Partial<Edge>): void =>
    void link(from, entrance(flow.target), { ...details, flows: [flow] });

  function addWork(node: FlowNode): void {
    let last = entrance(node);
    if (isGateway(node) || node.event.kind === 'link') return void link(last, exit(node));
    const aborts = node.kind === 'end' && ['error', 'terminate', 'cancel'].includes(node.event.kind);
    const watched = node.boundaries.filter(({ event }) => event.kind !== 'compensate');
    const work = append(last, vertex(aborts ? 'abort' : watched.length > 0 ? 'attempt' : 'step', node));
    if (node.kind === 'end') return;

    for (const boundary of watched) {
      if (boundary.interrupting) link(work, exit(boundary), { guard: { kind: 'event', node: boundary } });
      else link(work, exit(boundary), { trigger: boundary }, 'threads');
    }
    last = append(work, vertex('pass', node), { guard: { kind: 'otherwise' } });
    const undo = node.boundaries.find(({ handler }) => handler);
    link(undo ? append(last, vertex('undoable', undo)) : last, exit(node));
  }

  function addSplit(node: FlowNode): void {
    if (node.kind === 'eventBased') {
      const race = append(exit(node), vertex('race', node));
      for (const flow of node.outgoing) {
        link(race, exit(flow.target), { flows: [flow], guard: { kind: 'event', node: flow.target } });
      }
      return;
    }
    const { exclusive, branches } = splitOf(node, findings);
    const [first] = branches;
    if (!first) return;
    if (branches.length === 1 && first.guard?.kind !== 'condition') return follow(exit(node), first.flow);

    const inclusive = branches.some(({ guard }) => guard);
    const isChoice = exclusive || branches.length === 1;
    let split = append(exit(node), isChoice ? vertex('choice', node) : vertex('fork', node, inclusive));
    for (const { flow, guard } of branches) {
      // Conditions are tested first. If none holds, the labels that are left make a decision of their own.
      if (isChoice && guard?.kind === 'label' && split.outs[0]?.guard?.kind === 'condition') {
        split = append(split, vertex('choice', node), { guard: { kind: 'otherwise' } });
      }
      follow(split, flow, { guard });
    }
  }

  for (const node of scope.nodes) {
    if (node.kind !== 'boundary') addWork(node);
    addSplit(node);
  }

  const root = vertex('pass');
  const entries = entryNodes(scope);
  if (entries.length === 1) link(root, entrance(entries[0]!));
  else if (isProcess && entries[0]?.kind === 'start') {
    const usual = entries.find(({ event }) => event.kind === 'none') ?? entries[0];
    const start = append(root, vertex('start'));
    for (const node of entries) {
      if (node !== usual) link(start, entrance(node), { guard: { kind: 'event', node } });
    }
    link(start, entrance(usual), { guard: { kind: 'otherwise' } });
  } else {
    const fork = append(root, vertex('fork'));
    for (const node of entries) link(fork, entrance(node));
  }
  return root;
}
