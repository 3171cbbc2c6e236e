// Divides a graph into functions, and finds the loops and branches of each.
import { closure, groupBy } from '../collections.js';
import { verticesOf } from './blocks.js';
import { Dominators } from './dominators.js';
import { isPlainEnd, successors, type Vertex } from './graph.js';

/** A branch with more steps than this follows its `if` rather than being nested in it, where the others end early. */
const MAX_NESTED_STEPS = 3;

interface Loop {
  header: Vertex;
  body: Set<Vertex>;
}

/**
 * Where the code of each vertex goes. A function begins wherever a thread does, where several threads lead, and at
 * each further way into a loop. Within a function, every vertex is placed by its nearest dominator.
 */
export class Routines {
  /** The vertices that come after a vertex's own statement, in order. */
  readonly followers = new Map<Vertex, Vertex[]>();
  /** By loop header: the vertices that come after the loop. */
  readonly afterLoop = new Map<Vertex, Vertex[]>();
  /** The vertices whose code is inside the branch that leads to them. */
  readonly nested = new Set<Vertex>();
  private readonly dominators: Dominators<Vertex>;
  private readonly sizes = new Map<Vertex, number>();
  /** Those from whose part of the tree a token can go on to a merge outside it. */
  private readonly rejoining = new Set<Vertex>();

  constructor(root: Vertex, moreHeads: Vertex[] = []) {
    this.dominators = reducibleDominators(root, moreHeads);
    const { order } = this.dominators;
    for (const current of order.toReversed()) {
      const parent = this.dominators.parent(current);
      this.sizes.set(current, this.size(current) + 1);
      if (parent) this.sizes.set(parent, this.size(parent) + this.size(current));
      for (const from of this.forwardSources(current)) {
        for (let above = from; above !== parent; above = this.dominators.parent(above)!) this.rejoining.add(above);
      }
    }
    const hoisted = this.placeLoopExits();
    const placed = order.filter((current) => !this.isHead(current) && !hoisted.has(current));
    for (const [parent, children] of groupBy(placed, (child) => this.dominators.parent(child)!)) {
      const branches = parent.outs.length > 1 ? children.filter((child) => !this.isMerge(child)) : [];
      const main = parent.outs.length === branches.length ? this.mainOf(branches) : undefined;
      for (const branch of branches) {
        if (branch !== main || this.size(main) <= MAX_NESTED_STEPS) this.nested.add(branch);
      }
      this.followers.set(
        parent,
        children.filter((child) => !this.nested.has(child)),
      );
    }
  }

  isHead(candidate: Vertex): boolean {
    return this.dominators.parent(candidate) === undefined;
  }

  get heads(): Vertex[] {
    return this.dominators.order.filter((candidate) => this.isHead(candidate));
  }

  /** Whether all that follows a vertex in its function is reached only through it. */
  isTail(top: Vertex): boolean {
    const rest = closure([top], (from) => successors(from).filter((to) => !isPlainEnd(to) && !this.isHead(to)));
    return [...rest].every((member) => this.dominators.dominates(top, member));
  }

  private size(top: Vertex): number {
    return this.sizes.get(top) ?? 0;
  }

  private forwardSources(to: Vertex): Vertex[] {
    if (this.isHead(to)) return [];
    return to.ins.map(({ from }) => from).filter((from) => this.dominators.rank(from) < this.dominators.rank(to));
  }

  private isMerge(candidate: Vertex): boolean {
    return this.forwardSources(candidate).length > 1;
  }

  /** The longest of some ways, if all others come to an end by themselves. */
  private mainOf(ways: Vertex[]): Vertex | undefined {
    const [rejoining, ...others] = ways.filter((way) => this.rejoining.has(way) || this.isMerge(way));
    if (others.length > 0) return undefined;
    return rejoining ?? ways.toSorted((first, second) => this.size(second) - this.size(first))[0];
  }

  private placeLoopExits(): Set<Vertex> {
    const hoisted = new Set<Vertex>();
    // Outer loops come first, so a vertex goes after the outermost loop that it leaves.
    for (const { header, body } of this.loops()) {
      const exits = [...new Set([...body].flatMap(successors))].filter((to) => !body.has(to) && !this.isHead(to));
      const isOwn = (candidate: Vertex): boolean =>
        !body.has(candidate) && !hoisted.has(candidate) && body.has(this.dominators.parent(candidate)!);
      const beyond = closure(exits, (from) =>
        this.rejoining.has(from) || !isOwn(from)
          ? successors(from).filter((to) => !body.has(to) && this.dominators.dominates(header, to))
          : [],
      );
      const merges = [...beyond].filter((candidate) => isOwn(candidate) && this.isMerge(candidate));
      const main = this.mainOf(exits);
      const after = merges.length === 0 && main && isOwn(main) ? [main] : merges;
      after.sort((first, second) => this.dominators.rank(first) - this.dominators.rank(second));
      for (const exit of after) hoisted.add(exit);
      this.afterLoop.set(header, after);
    }
    return hoisted;
  }

  private loops(): Loop[] {
    const { dominators } = this;
    return dominators.order.flatMap((header) => {
      const ends = header.ins
        .filter((edge) => edge.from.outs.includes(edge) && dominators.dominates(header, edge.from))
        .map(({ from }) => from);
      const body = closure(ends, (member) => (member === header ? [] : member.ins.map(({ from }) => from)));
      return ends.length > 0 ? [{ header, body }] : [];
    });
  }
}

function reducibleDominators(root: Vertex, moreHeads: Vertex[]): Dominators<Vertex> {
  const heads = [root, ...verticesOf(root).flatMap(({ threads }) => threads.map(({ to }) => to)), ...moreHeads];
  for (;;) {
    const dominators = new Dominators(heads, successors);
    const sideDoors = dominators.order.flatMap((from) =>
      successors(from).filter(
        (to) =>
          dominators.rank(to) <= dominators.rank(from) && dominators.parent(to) && !dominators.dominates(to, from),
      ),
    );
    if (sideDoors.length === 0) return dominators;
    heads.push(...sideDoors);
  }
}
