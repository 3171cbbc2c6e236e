import { CancellationScope, condition, defineSignal, isCancellation, setHandler } from '@temporalio/workflow';
import type { Person, Trigger } from '../../sdk/workflow/index.js';
import type { Pick } from '../activities/picks.js';
import type { WalkPlan } from '../activities/plans.js';

/** Calls `onChange` whenever one of the INTERMEDIATE triggers signals. */
export function onSignals(triggers: Trigger[], onChange: () => void): void {
  for (const { event } of triggers.filter(({ kind }) => kind === 'INTERMEDIATE')) {
    setHandler(defineSignal(event), onChange);
  }
}

/** A walk's plan, which is read again whenever the warehouse has changed it. The work list's entry follows it. */
export class LivePlan {
  isStale = true;
  now!: WalkPlan;

  constructor(
    readonly person: Person,
    private readonly read: (pickId: string | undefined) => Promise<WalkPlan>,
  ) {}

  /** Reads the plan if it is stale. `now.reason` is then about `pick`. */
  async update(pick?: Pick): Promise<void> {
    while (this.isStale) {
      this.isStale = false;
      const offered = JSON.stringify(this.now?.offer);
      this.now = await this.read(pick?.id);
      if (JSON.stringify(this.now.offer) !== offered) await this.person.reassign(this.now.offer);
    }
  }

  /** Saves reading the plan after a pick that went as planned. */
  noteTaken(pick: Pick): void {
    const { picks, pickCount, carried, carriedCount } = this.now;
    const rest = picks.filter(({ id }) => id !== pick.id);
    if (rest.length === picks.length || (rest.length === 0 && pickCount > 1)) this.isStale = true;
    const onCarrier = { carried: [...carried.slice(-4), pick], carriedCount: carriedCount + 1 };
    this.now = { ...this.now, picks: rest, pickCount: pickCount - 1, ...onCarrier };
  }

  /** Keeps a step open for as long as `isWanted` holds. Undefined if a change of the plan has closed it. */
  async askWhile<Answer>(
    isWanted: () => boolean,
    ask: () => Promise<Answer>,
    pick?: Pick,
  ): Promise<Answer | undefined> {
    await this.update(pick);
    if (!isWanted()) return undefined;
    const scope = new CancellationScope();
    let isClosed = false;
    const close = (): void => void (isClosed = true);
    const asking = scope.run(ask);
    asking.then(close, close);
    do {
      await condition(() => isClosed || this.isStale);
      if (!isClosed) await this.update(pick);
      if (isClosed) return await asking;
    } while (isWanted());
    scope.cancel();
    try {
      return await asking;
    } catch (error) {
      if (isCancellation(error) && !CancellationScope.current().consideredCancelled) return undefined;
      throw error;
    }
  }
}
