// Plays every choice of a graph with tokens. Only the earliest token that can move does so: that keeps the number of
// positions small, and lets late tokens catch up, so that two which can meet at a merge do meet there.
import { closure, remembered } from '../collections.js';
import { MAX_STATES } from '../limits.js';
import { loopsFirst, reversePostorder } from './dominators.js';
import { type Edge, predecessors, repeatsNothing, successors, successorsAndThreads, type Vertex } from './graph.js';

const MAX_TOKENS_PER_EDGE = 2;
const MAX_OPTIONAL_BRANCHES = 12;

export interface Exploration {
  /** Joins where a token can be left for good, each with an edge that has a token and one that lacks it. */
  stuck: Map<Vertex, { has: Edge; lacks?: Edge }>;
  /** Merges that two tokens can pass, with the edges that they come by. */
  doubled: Map<Vertex, Edge[]>;
  /** Vertices before which tokens pile up. The search does not go on from there. */
  flooded: Set<Vertex>;
  /** The numbers of tokens that can have left when nothing moves any more. */
  exitCounts: Set<number>;
  complete: boolean;
}

export interface Playground {
  entry: Vertex;
  /** A token that goes anywhere else moves no further. */
  inside: Set<Vertex>;
  doomed: Set<Vertex>;
  /** Tokens that reach this vertex are counted. */
  exit?: Vertex;
}

export function isSound({ stuck, doubled, flooded, complete }: Exploration): boolean {
  return complete && stuck.size + doubled.size + flooded.size === 0;
}

function subsets<Item>(items: Item[]): Item[][] {
  return items.reduce<Item[][]>((found, item) => found.flatMap((subset) => [subset, [...subset, item]]), [[]]);
}

/** The threads that a vertex starts and does not wait for. A block waits for its own, but not for those they start. */
function outliving(at: Vertex): Edge[] {
  const waits = ({ operation }: Vertex): boolean => operation === 'block' || operation === 'region';
  if (!waits(at)) return at.threads;
  const within = closure(
    at.threads.map(({ to }) => to),
    (member) => (waits(member) ? successorsAndThreads(member) : successors(member)),
  );
  return [...within].flatMap((member) => (waits(member) ? [] : member.threads));
}

export function explore(playground: Playground): Exploration {
  // Whether an inclusive join in a loop waits for a token can depend on how far that token has come.
  const dependsOnOrder = [...playground.inside].some(
    (join) => join.operation === 'join' && join.inclusive && closure(successors(join), successorsAndThreads).has(join),
  );
  const result = play(playground, false);
  if (!dependsOnOrder || !isSound(result)) return result;
  return play(playground, true);
}

function play({ entry, inside, doomed, exit }: Playground, inEveryOrder: boolean): Exploration {
  const result: Exploration = {
    stuck: new Map(),
    doubled: new Map(),
    flooded: new Set(),
    exitCounts: new Set(),
    complete: true,
  };
  const within = (vertices: Vertex[]): Vertex[] => vertices.filter((candidate) => inside.has(candidate));
  const order = loopsFirst(
    reversePostorder([entry], (from) => within(successorsAndThreads(from))),
    predecessors,
  );
  const beyond = exit ? [exit] : order.flatMap(successors).filter((to) => !inside.has(to));
  const ranks = new Map([...order, ...new Set(beyond)].flatMap(({ ins }) => ins).map((edge, rank) => [edge, rank]));
  const spawned = new Map<Vertex, Edge[]>();
  const upstream = new Map<Edge, Set<Vertex>>();
  const canReach = (token: Edge, inlet: Edge): boolean =>
    remembered(upstream, inlet, () =>
      closure([inlet.from], (from) => (from === inlet.to ? [] : predecessors(from))),
    ).has(token.to);

  function isEnabled(at: Vertex, tokens: Edge[]): boolean {
    if (at.operation !== 'join') return true;
    const empty = at.ins.filter((inlet) => !tokens.includes(inlet));
    if (!at.inclusive) return empty.length === 0;
    const filled = at.ins.filter((inlet) => tokens.includes(inlet));
    const isAwaited = (token: Edge): boolean =>
      token.to !== at &&
      empty.some((inlet) => canReach(token, inlet)) &&
      !filled.some((inlet) => canReach(token, inlet));
    return !tokens.some(isAwaited);
  }

  function someOf(edges: Edge[]): Edge[][] {
    if (edges.length <= MAX_OPTIONAL_BRANCHES) return subsets(edges);
    result.complete = false;
    return [[], edges, ...edges.map((edge) => [edge])];
  }

  /** Each way in which a vertex can put out tokens. */
  function outcomes(at: Vertex): Edge[][] {
    const { operation, outs } = at;
    if (operation === 'fork') {
      const always = outs.filter(({ guard }) => !guard);
      const fallback = outs.filter(({ guard }) => guard?.kind === 'otherwise');
      return someOf(outs.filter(({ guard }) => guard && guard.kind !== 'otherwise'))
        .map((chosen) => [...always, ...(chosen.length > 0 ? chosen : fallback)])
        .filter((taken) => taken.length > 0);
    }
    const relevant = remembered(spawned, at, () => outliving(at).filter(({ to }) => inside.has(to)));
    const started = operation === 'detach' ? [relevant] : someOf(relevant);
    return outs.length === 0 ? started : outs.flatMap((out) => started.map((others) => [out, ...others]));
  }

  function kept(at: Vertex, produced: Edge[]): Edge[] {
    const staying = produced.filter(({ to }) => inside.has(to) || to === exit);
    if (staying.length > 0 || !inEveryOrder || exit) return staying;
    // An inclusive join in a loop holds one token back until the other has left, so the two never meet inside. The
    // first stays on its way out, for the second to catch up with.
    return produced.filter((edge) => at.outs.includes(edge) && !repeatsNothing(edge.to));
  }

  const seen = new Set<string>();
  const pending: Edge[][] = [];
  function fire(at: Vertex, rest: Edge[]): void {
    for (const produced of outcomes(at)) {
      if (produced.some(({ to }) => doomed.has(to) && to !== exit && !inside.has(to))) continue;
      const tokens = [...rest, ...kept(at, produced)];
      tokens.sort((first, second) => ranks.get(first)! - ranks.get(second)!);
      const flood = tokens.find((token, index) => tokens[index + (inEveryOrder ? 1 : MAX_TOKENS_PER_EDGE)] === token);
      const key = tokens.map((token) => ranks.get(token)).join();
      if (flood) result.flooded.add(flood.to);
      else if (!seen.has(key)) {
        seen.add(key);
        pending.push(tokens);
      }
    }
  }

  fire(entry, []);
  for (let tokens; (tokens = pending.pop());) {
    if (seen.size > MAX_STATES) return { ...result, complete: false };
    // What follows the first fault would only repeat it in every order.
    if (inEveryOrder && !isSound(result)) return result;
    const position = tokens;
    const places = new Set(position.map(({ to }) => to).filter((at) => inside.has(at)));
    const enabled = [...places].filter((place) => isEnabled(place, position));
    if (enabled.length === 0) {
      result.exitCounts.add(position.filter(({ to }) => to === exit).length);
      // The earliest is the cause; the joins after it only wait for it.
      const has = position.find(({ to }) => inside.has(to));
      if (has && !result.stuck.has(has.to)) {
        result.stuck.set(has.to, { has, lacks: has.to.ins.find((inlet) => !position.includes(inlet)) });
      }
    }
    for (const at of inEveryOrder ? enabled : enabled.slice(0, 1)) {
      const inlets = [...new Set(position.filter(({ to }) => to === at))];
      if (at.operation !== 'join' && inlets.length > 1) result.doubled.set(at, inlets);
      const rest = [...position];
      for (const inlet of at.operation === 'join' ? inlets : inlets.slice(0, 1)) rest.splice(rest.indexOf(inlet), 1);
      fire(at, rest);
    }
  }
  return result;
}
