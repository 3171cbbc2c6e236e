// Confines token counting: finds the smallest parts with one entry and one exit around the joins that no block takes.
import { closure } from '../collections.js';
import { isThread, lingers } from './blocks.js';
import { Dominators } from './dominators.js';
import { explore, isSound } from './simulate-tokens.js';
import { link, redirect, successors, successorsAndThreads, type Vertex, vertex } from './graph.js';

/**
 * Wraps each such part from which exactly one token leaves for each that enters. The vertices inside are added to
 * `sealed`.
 */
export function reduceRegions(vertices: Vertex[], doomed: Set<Vertex>, sealed: Set<Vertex>): boolean {
  const dominators = new Dominators(vertices.slice(0, 1), successorsAndThreads);
  const alive = (candidates: Vertex[]): Vertex[] => candidates.filter((candidate) => !doomed.has(candidate));
  const after = new Dominators(
    alive(vertices).filter(({ outs }) => outs.length === 0),
    ({ ins }) => ins.filter((edge) => !isThread(edge)).map(({ from }) => from),
  );
  // What has been found about the graph is out of date around a new region, until the next round.
  const touched = new Set<Vertex>();

  function wrap(entry: Vertex): void {
    for (let exit = after.parent(entry); exit; exit = after.parent(exit)) {
      const inside = closure([entry], (from) => alive(successors(from)).filter((to) => to !== exit));
      const members = [...inside];
      if (sealed.has(exit) || members.some((member) => touched.has(member))) return;
      const intruders = members
        .flatMap((member) => (member === entry ? [] : member.ins))
        .filter((edge) => !inside.has(edge.from) || isThread(edge));
      if (intruders.some(({ from }) => !dominators.dominates(entry, from))) return;
      if (intruders.length > 0) continue;

      const leaving = exit.ins.filter((edge) => inside.has(edge.from) && !isThread(edge));
      if (exit.operation === 'join' && leaving.length > 1) continue;
      if (!members.some(({ operation }) => operation === 'join')) return;
      const isInclusive = [...members, exit].some(({ operation, inclusive }) => operation === 'join' && inclusive);
      if (isInclusive && members.some(({ outs }) => outs.some((edge) => lingers(edge, doomed)))) return;
      const result = explore({ entry, inside, doomed, exit });
      if (!isSound(result) || result.exitCounts.size !== 1 || !result.exitCounts.has(1)) return;

      const region = vertex('region', entry.node);
      redirect(
        entry.ins.filter((edge) => !inside.has(edge.from) || isThread(edge)),
        region,
      );
      link(region, entry, {}, 'threads');
      redirect(leaving, vertex('done'));
      link(region, exit, { flows: leaving.flatMap(({ flows }) => flows) });
      for (const member of members) sealed.add(member);
      for (const member of [...members, region]) touched.add(member);
      return;
    }
  }

  for (const entry of alive(vertices).toReversed()) {
    if (entry.outs.length > 1 && !sealed.has(entry)) wrap(entry);
  }
  return touched.size > 0;
}
