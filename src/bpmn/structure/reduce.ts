import { checkTokens, type TokenCheck } from '../check/tokens.js';
import { closure } from '../collections.js';
import type { FlowScope } from '../model.js';
import {
  detachSideBranches,
  doomedVertices,
  fuseGateways,
  reduceBlocks,
  reduceLoneJoins,
  verticesOf,
} from './blocks.js';
import { buildGraph } from './build.js';
import { isPlainEnd, type Join, link, moveToThreads, redirect, successors, type Vertex, vertex } from './graph.js';
import { reduceRegions } from './regions.js';

/** An end event with more flows than this is written once for each, as an early return. */
const MAX_SHARED_END_FLOWS = 3;

/** A graph without forks and joins: what one token does, and the threads that it starts. */
export function structureScope(scope: FlowScope, isProcess: boolean, check: TokenCheck): Vertex {
  const root = buildGraph(scope, isProcess, check.findings);
  const sealed = new Set<Vertex>();
  let vertices = liveVertices(root);
  while (vertices.some((candidate) => candidate.operation === 'join')) {
    const doomed = doomedVertices(vertices);
    const changed =
      reduceBlocks(vertices, doomed) ||
      reduceLoneJoins(vertices) ||
      detachSideBranches(vertices) ||
      reduceRegions(vertices, doomed, sealed) ||
      fuseGateways(vertices);
    if (!changed) break;
    vertices = liveVertices(root);
  }
  checkTokens(vertices, check);

  for (const region of vertices.filter(({ operation }) => operation === 'region')) {
    // Fusing its gateways may have given it a structured form after all.
    const inside = closure([region.threads[0]!.to], successors);
    if (![...inside].some(({ operation }) => operation === 'join')) region.operation = 'block';
  }
  for (const current of vertices) {
    if (current.operation === 'fork') {
      moveToThreads(current.outs, current, current);
      current.operation = 'block';
    } else if (current.operation === 'join') {
      countTokensAt(current);
      const message = 'Its branches do not nest with those of one split, so the code counts tokens here.';
      check.findings.warn('unstructured', current.node, message);
    }
  }
  for (const current of vertices) {
    if (current !== root && current.operation === 'pass') bypass(current);
  }
  for (const end of vertices.filter(isPlainEnd)) {
    for (const edge of end.ins.length > MAX_SHARED_END_FLOWS ? end.ins.splice(1) : []) {
      edge.to = { ...end, ins: [edge] };
    }
  }
  return root;
}

/** Also forgets the edges that come from what no token reaches, such as the waiting of an event behind a gateway. */
function liveVertices(root: Vertex): Vertex[] {
  const vertices = verticesOf(root);
  const live = new Set(vertices);
  for (const current of vertices) current.ins = current.ins.filter(({ from }) => live.has(from));
  return vertices;
}

function countTokensAt(gateway: Vertex): void {
  const inlets = [...gateway.ins];
  const join: Join = { node: gateway.node!, inclusive: !!gateway.inclusive, inlets: inlets.map(({ flows }) => flows) };
  for (const [inlet, edge] of inlets.entries()) {
    const arrive = { ...vertex('arrive', join.node), arrival: { join, inlet } };
    redirect([edge], arrive);
    link(arrive, gateway);
  }
  gateway.operation = 'pass';
}

function bypass(pass: Vertex): void {
  const [out] = pass.outs;
  if (!out || out.to === pass) return;
  out.to.ins = out.to.ins.filter((edge) => edge !== out);
  redirect([...pass.ins], out.to);
}
