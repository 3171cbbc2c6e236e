import { closure, remembered } from '../collections.js';

/** Each item before those that it leads to, except along loops. Earlier successors come first. */
export function reversePostorder<Item>(roots: Item[], next: (item: Item) => Item[]): Item[] {
  const seen = new Set<Item>();
  const finished: Item[] = [];
  const path: { item?: Item; rest: Item[] }[] = [{ rest: [...roots] }];
  for (let top; (top = path.at(-1));) {
    const item = top.rest.pop();
    if (item === undefined) {
      path.pop();
      if (top.item !== undefined) finished.push(top.item);
    } else if (!seen.has(item)) {
      seen.add(item);
      path.push({ item, rest: [...next(item)] });
    }
  }
  return finished.reverse();
}

/** Which items lie on every path from the roots to another, by the iteration of Cooper, Harvey and Kennedy. */
export class Dominators<Item> {
  readonly order: Item[];
  private readonly ranks: Map<Item, number>;
  /** By rank. -1 stands for a root above all roots. */
  private readonly parents: number[] = [];

  constructor(roots: Item[], next: (item: Item) => Item[]) {
    this.order = reversePostorder(roots, next);
    this.ranks = new Map(this.order.map((item, rank) => [item, rank]));
    const sources = new Map<Item, number[]>(roots.map((root) => [root, [-1]]));
    for (const [rank, item] of this.order.entries()) {
      for (const target of next(item)) remembered(sources, target, () => []).push(rank);
    }
    for (let changed = true; changed;) {
      changed = false;
      for (const [rank, item] of this.order.entries()) {
        const known = sources.get(item)!.filter((source) => source === -1 || this.parents[source] !== undefined);
        const parent = known.reduceRight((first, second) => this.meet(first, second));
        changed ||= parent !== this.parents[rank];
        this.parents[rank] = parent;
      }
    }
  }

  rank(item: Item): number {
    return this.ranks.get(item) ?? -1;
  }

  /** The nearest dominator. A root has none, and neither has an item that several roots lead to. */
  parent(item: Item): Item | undefined {
    return this.order[this.parents[this.rank(item)] ?? -1];
  }

  dominates(above: Item, below: Item): boolean {
    const goal = this.rank(above);
    let rank = this.rank(below);
    while (rank > goal) rank = this.parents[rank]!;
    return rank === goal;
  }

  private meet(first: number, second: number): number {
    while (first !== second) {
      if (first > second) first = this.parents[first]!;
      else second = this.parents[second]!;
    }
    return first;
  }
}

/** Reorders a reverse postorder so that the whole of a loop comes before anything that follows the loop. */
export function loopsFirst<Item>(order: Item[], previous: (item: Item) => Item[]): Item[] {
  const ranks = new Map(order.map((item, rank) => [item, rank]));
  const placed = new Set<Item>();
  for (const item of order) {
    if (placed.has(item)) continue;
    const loop = closure([item], (member) => previous(member).filter((one) => ranks.has(one) && !placed.has(one)));
    for (const member of [...loop].sort((first, second) => ranks.get(first)! - ranks.get(second)!)) placed.add(member);
  }
  return [...placed];
}
