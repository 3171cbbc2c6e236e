// Finds the forks and joins that belong together, from the inside out, and makes each pair one vertex with one entry
// and one exit.
import { closure, groupBy } from '../collections.js';
import { Dominators, reversePostorder } from './dominators.js';
import {
  type Edge,
  link,
  moveToThreads,
  predecessors,
  redirect,
  successorsAndThreads,
  type Vertex,
  vertex,
} from './graph.js';

export function verticesOf(root: Vertex): Vertex[] {
  return reversePostorder([root], successorsAndThreads);
}

/** The vertices from which a token is bound to end its whole scope. No join waits in vain for such a token. */
export function doomedVertices(vertices: Vertex[]): Set<Vertex> {
  const escapes = ({ operation, outs }: Vertex): boolean =>
    operation === 'fork' || operation === 'join' || (outs.length === 0 && operation !== 'abort');
  const along = ({ ins }: Vertex): Vertex[] => ins.filter((edge) => !isThread(edge)).map(({ from }) => from);
  const alive = closure(vertices.filter(escapes), along);
  const aborting = closure(
    vertices.filter(({ operation }) => operation === 'abort'),
    along,
  );
  return new Set([...aborting].filter((candidate) => !alive.has(candidate)));
}

/** Whether a token that takes the edge has work to do before it ends its scope. An inclusive join does not wait for it. */
export function lingers({ to }: Edge, doomed: Set<Vertex>): boolean {
  let next = to;
  while (doomed.has(next) && next.operation === 'pass') next = next.outs[0]!.to;
  return doomed.has(next) && next.operation !== 'abort';
}

export function isThread(edge: Edge): boolean {
  return edge.from.threads.includes(edge);
}

interface Branch {
  entry: Edge;
  join: Vertex;
  arrivals: Edge[];
}

/** A branch qualifies if nothing else leads into it, and its one token always reaches the same join. */
function closedBranch(entry: Edge, doomed: Set<Vertex>): Branch | undefined {
  const inside = new Set<Vertex>();
  const arrivals: Edge[] = [];
  const edges = new Set([entry]);
  for (const edge of edges) {
    const { to } = edge;
    if (to.operation === 'join') arrivals.push(edge);
    else if (!doomed.has(to) && !inside.has(to)) {
      if (to.operation === 'fork' || to.outs.length === 0) return undefined;
      inside.add(to);
      for (const out of to.outs) edges.add(out);
    }
  }
  const join = arrivals[0]?.to;
  if (!join || arrivals.some(({ to }) => to !== join) || (arrivals.length > 1 && !join.inclusive)) return undefined;
  if (join.inclusive && [...edges].some((edge) => lingers(edge, doomed))) return undefined;
  const isClosed = [...inside].every(({ ins }) => ins.every((edge) => edges.has(edge)));
  return isClosed ? { entry, join, arrivals } : undefined;
}

function makeBlock(fork: Vertex, join: Vertex, branches: Branch[]): void {
  const isWhole = branches.length === fork.outs.length;
  const block = isWhole ? fork : vertex('block', fork.node);
  const entries = branches.map(({ entry }) => entry);
  const flows = branches.flatMap(({ arrivals }) => arrivals.flatMap((arrival) => arrival.flows));
  const position = fork.outs.indexOf(entries[0]!);
  moveToThreads(entries, fork, block);
  block.operation = 'block';
  if (!isWhole) {
    link(fork, block);
    fork.outs.splice(position, 0, fork.outs.pop()!);
  }
  for (const { arrivals } of branches) redirect(arrivals, vertex('done'));
  link(block, join, { flows });
  if (join.ins.length === 1) join.operation = 'pass';
}

/** Returns whether anything changed, as do the functions below. */
export function reduceBlocks(vertices: Vertex[], doomed: Set<Vertex>): boolean {
  let changed = false;
  for (const fork of vertices.toReversed()) {
    for (let again = true; again && fork.operation === 'fork';) {
      again = false;
      const branches = fork.outs.flatMap((entry) => closedBranch(entry, doomed) ?? []);
      for (const [join, group] of groupBy(branches, (branch) => branch.join)) {
        const fits = !fork.inclusive || (join.inclusive && group.length === fork.outs.length);
        if (group.length < 2 || !fits) continue;
        makeBlock(fork, join, group);
        changed = again = true;
      }
    }
  }
  return changed;
}

/** An inclusive join that only ever gets one token has nothing to wait for. */
export function reduceLoneJoins(vertices: Vertex[]): boolean {
  const joins = vertices.filter(({ operation, inclusive }) => operation === 'join' && inclusive);
  if (joins.length === 0) return false;
  const dominators = new Dominators(vertices.slice(0, 1), successorsAndThreads);
  const lone = joins.filter((join) => {
    const top = dominators.parent(join);
    const between = closure([join], (member) => (member === top ? [] : predecessors(member)));
    return [...between].every((one) => one.operation !== 'fork' && (one === top || !one.ins.some(isThread)));
  });
  for (const join of lone) join.operation = 'pass';
  return lone.length > 0;
}

/** Two parallel forks with nothing between them are one fork, whose branches may pair up differently. So with joins. */
export function fuseGateways(vertices: Vertex[]): boolean {
  const isParallel = (candidate: Vertex, operation: string): boolean =>
    candidate.operation === operation && !candidate.inclusive;
  const beyond = (edge: Edge): Edge => {
    let last = edge;
    while (last.to.operation === 'pass' && last.to.ins.length === 1 && last.to.outs[0]) last = last.to.outs[0];
    return last;
  };
  let changed = false;
  for (const first of vertices) {
    for (const edge of first.outs.slice()) {
      if (!isParallel(first, 'fork') && !isParallel(first, 'join')) break;
      const last = beyond(edge);
      const second = last.to;
      if (second === first || !isParallel(second, first.operation)) continue;
      if (first.operation === 'fork') {
        if (second.ins.length > 1) continue;
        for (const out of second.outs) out.from = first;
        first.outs.splice(first.outs.indexOf(edge), 1, ...second.outs.splice(0));
      } else {
        second.ins = second.ins.filter((other) => other !== last);
        first.outs = [];
        redirect([...first.ins], second);
      }
      changed = true;
    }
  }
  return changed;
}

/** A branch that no join waits for runs on its own, so that the others can still be paired with their join. */
export function detachSideBranches(vertices: Vertex[]): boolean {
  const joining = closure(
    vertices.filter(({ operation }) => operation === 'join'),
    predecessors,
  );
  let changed = false;
  for (const fork of vertices) {
    if (fork.operation !== 'fork' || fork.inclusive || !joining.has(fork)) continue;
    const side = fork.outs.filter(({ to }) => !joining.has(to));
    if (side.length === 0) continue;
    const detach = vertex('detach', fork.node);
    redirect([...fork.ins], detach);
    link(detach, fork);
    moveToThreads(side, fork, detach);
    if (fork.outs.length === 1) fork.operation = 'pass';
    changed = true;
  }
  return changed;
}
