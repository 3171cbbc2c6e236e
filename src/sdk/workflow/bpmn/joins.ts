// Token counting, for the joins whose branches do not nest.
import { Frame, type Token } from './frame.js';
import { atRest, type Marker, type Step } from './run.js';
import { supervise } from './supervise.js';

export interface Join<Inlet extends string> extends Marker {
  /** Leaves a token at the join. Only the thread that is told `true` goes on. */
  arrive(inlet: Inlet): Promise<boolean>;
}

/** Runs a region whose joins count tokens, until all its threads have ended. */
export async function countTokens<Data>(data: Data, region: Step<NoInfer<Data>>): Promise<void> {
  await supervise(new Frame(), data, () => region(data));
}

function leaveToken(frame: Frame, id: string, inlet: number): { token: Token; waiting: Token[] } {
  frame.throwIfStopped();
  const waiting = frame.joins.get(id) ?? [];
  const token = { inlet, taken: false, leave: frame.place(id) };
  frame.joins.set(id, waiting);
  waiting.push(token);
  return { token, waiting };
}

function takeOnePerInlet(waiting: Token[]): void {
  for (const token of new Map(waiting.toReversed().map((one) => [one.inlet, one])).values()) {
    waiting.splice(waiting.indexOf(token), 1);
    token.taken = true;
    token.leave();
  }
}

/** Whether every token waits at a join, and each of those for another. */
function isStuck({ positions, joins }: Frame): boolean {
  return [...positions.keys()].every((id) => joins.get(id)?.every(({ canFire }) => !canFire?.()));
}

/** Fires when every inlet has a token. */
export function parallelJoin<const Inlet extends string>(id: string, inlets: readonly Inlet[]): Join<Inlet> {
  return {
    id,
    async arrive(inlet) {
      const { waiting } = leaveToken(Frame.current(), id, inlets.indexOf(inlet));
      if (new Set(waiting.map((token) => token.inlet)).size < inlets.length) return false;
      takeOnePerInlet(waiting);
      return true;
    },
  };
}

/** Fires when no token is on its way to an empty inlet. `upstream` has the elements that lead to each inlet. */
export function inclusiveJoin<Inlet extends string>(id: string, upstream: Record<Inlet, string[]>): Join<Inlet> {
  const sources = Object.values<string[]>(upstream);
  return {
    id,
    async arrive(inlet) {
      const frame = Frame.current();
      const { token, waiting } = leaveToken(frame, id, Object.keys(upstream).indexOf(inlet));
      // By the standard, a token that could also come to an inlet that has one already belongs to a later round.
      const isAwaited = (position: string): boolean => {
        const inlets = sources.flatMap((elements, index) => (elements.includes(position) ? index : []));
        return inlets.length > 0 && !waiting.some((other) => inlets.includes(other.inlet));
      };
      // The token that has waited longest fires the join.
      const canFire = (): boolean => waiting[0] === token && ![...frame.positions.keys()].some(isAwaited);
      token.canFire = canFire;
      let fires = false;
      await atRest(() => token.taken || (fires = canFire()) || isStuck(frame));
      if (token.taken) return false;
      if (!fires) frame.throwIfDeadlocked();
      takeOnePerInlet(waiting);
      return true;
    },
  };
}
