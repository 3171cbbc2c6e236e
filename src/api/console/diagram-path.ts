// A run counts the tasks and events that its tokens pass. Which flows they took follows from that, because no token
// appears or vanishes on the way: each element bounds the counts of its flows, and the bounds are tightened in turn.
import type { Connection, Diagram, Progress, Shape } from '../../sdk/workflow/bpmn/protocol.js';

const MAX_ROUNDS = 100;

/** How often a flow can have been taken. */
interface Range {
  low: number;
  high: number;
}

/** The sum of the first is at most the sum of the second. */
type Bound = [Range[], Range[]];

const exactly = (count: number): Range[] => [{ low: count, high: count }];
const sum = (ranges: Range[], end: keyof Range, except?: Range): number =>
  ranges.reduce((total, range) => (range === except ? total : total + range[end]), 0);
const equal = (first: Range[], second: Range[]): Bound[] => [
  [first, second],
  [second, first],
];

/** The ids of the elements and flows that a token has certainly passed. */
export function pathTaken({ shapes, flows }: Diagram, progress: Progress): string[] {
  const entered = new Map(progress.entered);
  const completed = new Map(progress.completed);
  const open = new Map(progress.open);
  const counted = flows.map((flow) => ({ ...flow, low: 0, high: Infinity }));
  const ends = new Map(shapes.map(({ id }) => [id, { ins: [] as Range[], outs: [] as (Range & Connection)[] }]));
  for (const flow of counted) {
    ends.get(flow.to)?.ins.push(flow);
    ends.get(flow.from)?.outs.push(flow);
  }

  function boundsAt({ id, type, event, loop }: Shape): Bound[] {
    const { ins, outs } = ends.get(id)!;
    const [arrived, left] = [entered.get(id) ?? 0, completed.get(id) ?? 0];
    const eachAtMost = (most: Range[]): Bound[] => outs.map((out) => [[out], most]);
    if (type.endsWith('Gateway') && (ins.length === 0 || outs.length === 0)) return [];
    if (type === 'parallelGateway') {
      const bounds = ins.flatMap((inlet) => eachAtMost([inlet]));
      return ins.length > 1 ? bounds : outs.flatMap((out) => equal([out], ins));
    }
    if (type === 'inclusiveGateway') return eachAtMost(ins);
    if (type === 'eventBasedGateway') return equal(ins, exactly(arrived));
    if (type === 'exclusiveGateway' || event === 'link') {
      // A token that was interrupted while its next flow was being chosen has taken no flow.
      return type === 'exclusiveGateway' && arrived > 0
        ? [...equal(ins, exactly(arrived)), ...equal(outs, exactly(left))]
        : equal(ins, outs);
    }
    // A repeated activity counts its repetitions, not its tokens, and a token may pass it with no repetition.
    if (loop) return [[exactly(Math.min(1, arrived + (open.get(id) ?? 0))), ins], ...(ins[0] ? eachAtMost(ins) : [])];
    const always = outs.filter(({ optional }) => !optional).map((out): Bound => [exactly(left), [out]]);
    return [...equal(ins, exactly(arrived)), ...eachAtMost(exactly(left)), ...always];
  }

  const bounds = shapes.flatMap(boundsAt);
  for (let round = 0; round < MAX_ROUNDS && tighten(round % 2 === 0 ? bounds : bounds.toReversed()); round += 1);
  const taken = counted.filter(({ low }) => low > 0);
  return [...new Set([...entered.keys(), ...taken.flatMap(({ id, from, to }) => [id, from, to])])];
}

/** Returns whether anything changed. */
function tighten(bounds: Bound[]): boolean {
  let changed = false;
  for (const [less, more] of bounds) {
    const [least, most] = [sum(less, 'low'), sum(more, 'high')];
    for (const range of less) {
      const high = Math.max(range.low, most - least + range.low);
      changed ||= high < range.high;
      range.high = Math.min(range.high, high);
    }
    for (const range of more) {
      const low = Math.min(range.high, least - sum(more, 'high', range));
      changed ||= low > range.low;
      range.low = Math.max(range.low, low);
    }
  }
  return changed;
}
