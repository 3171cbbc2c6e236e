import { workflowInfo } from '@temporalio/workflow';
import type { Text } from '../../sdk/workflow/index.js';
import type { Pick, Taken } from '../activities/picks.js';
import type { LivePlan } from './live-plan.js';
import { checkQuantity, factsOf, objectionTo } from './pick-checks.js';
import {
  type CarrierFacts,
  ConfirmQuantity,
  type PickFacts,
  putBackScreen,
  ScanItem,
  scanLocationScreen,
  ScanPiece,
} from './pick-screens.js';
import { explain, PLAN_CHANGED } from './reasons.js';
import { checkLocation, readItem } from './scanning.js';
import { warehouse } from './warehouse.js';

/** The carrier that is named after a workflow passes on with its work, and is released when that ends. */
export function ownCarrier(): string {
  return workflowInfo().workflowId;
}

interface WalkOptions {
  /** The picks of earlier runs. */
  done: number;
  /** Called when the warehouse has refused a pick, to replace what can no longer be picked. */
  onRefusal?(): Promise<unknown>;
}

/** Leads a person through the picks of one order or one refill, and books each onto the carrier. */
export class Walk {
  done: number;
  /** Why the last step was withdrawn, for the next one to say. */
  notice: Text | undefined;
  /** Where the person last scanned in. Undefined until they have reached a first pick. */
  lastLocation: string | undefined;
  private readonly skippedIds: string[] = [];

  constructor(
    private readonly plan: LivePlan,
    private readonly options: WalkOptions,
  ) {
    this.done = options.done;
  }

  carrierFacts(): CarrierFacts {
    const { person, now } = this.plan;
    if (now.carriedCount === 0) return { carrier: null, carried: null };
    const goods = now.carried.map(({ quantity, sku }) => `${quantity} × ${sku}`).join(', ');
    const others = now.carriedCount - now.carried.length;
    return {
      carrier: [person.user?.name, this.lastLocation].filter(Boolean).join(', ') || null,
      carried: others > 0 ? `${goods}, +${others}` : goods,
    };
  }

  /** Leads the person to the next pick of the plan, which must have one. Skipped picks come last. */
  async pickNext(): Promise<void> {
    const { picks, pickCount } = this.plan.now;
    const turnOf = ({ id }: Pick): number => this.skippedIds.lastIndexOf(id);
    const pick = picks.reduce((first, other) => (turnOf(other) < turnOf(first) ? other : first));
    const facts = { ...factsOf(pick), progress: { done: this.done, total: this.done + pickCount } };
    const taken = await this.take(pick, facts);
    if (taken === 'skipped') this.skippedIds.push(pick.id);
    else if (taken) await this.book(pick, taken, facts);
    else this.notice = explain(this.plan.now.reason) ?? PLAN_CHANGED;
  }

  /** Undefined if the pick left the plan meanwhile. */
  private async take(pick: Pick, pickFacts: PickFacts): Promise<Taken | 'skipped' | undefined> {
    const { plan } = this;
    const { person } = plan;
    const facts = (): PickFacts => ({ ...pickFacts, ...this.carrierFacts() });
    const isSame = ({ id, quantity, from, slot, serial }: Pick): boolean =>
      id === pick.id &&
      quantity === pick.quantity &&
      from === pick.from &&
      slot === pick.slot &&
      serial === pick.serial;
    const ask = <Answer>(step: () => Promise<Answer>) => plan.askWhile(() => plan.now.picks.some(isSame), step, pick);

    const screen = scanLocationScreen(this.notice);
    this.notice = undefined;
    const arrival = await ask(() =>
      person.ask(screen, facts(), {
        check: (answer) => ('code' in answer ? checkLocation(answer.code, pick.from) : undefined),
      }),
    );
    if (!arrival || 'skip' in arrival) return arrival && 'skipped';
    this.lastLocation = pick.slot;
    await warehouse.startPick(pick.id);

    let serial: string | undefined;
    const found = await ask(() =>
      person.ask(pick.serial ? ScanPiece : ScanItem, facts(), {
        async check(answer) {
          serial = undefined;
          if (!('code' in answer) || answer.code === (pick.serial ?? pick.sku)) return undefined;
          const scan = await readItem(answer.code, pick.lot);
          if ('refusal' in scan) return scan.refusal;
          if (pick.serial) serial = scan.serial ?? undefined;
          return objectionTo(scan, pick);
        },
      }),
    );
    if (!found || 'skip' in found) return found && 'skipped';
    if ('missing' in found) return { quantity: '0', reason: 'Not there', isMissing: true };

    const answer = await ask(() =>
      person.ask(ConfirmQuantity, facts(), { check: ({ quantity }) => checkQuantity(quantity, pick) }),
    );
    if (answer) return { ...answer, serial };
    const { reason } = plan.now;
    await person.ask(putBackScreen(explain(reason) ?? PLAN_CHANGED), {
      ...pickFacts,
      reason: reason ?? 'Plan changed',
    });
    return undefined;
  }

  private async book(pick: Pick, taken: Taken, facts: PickFacts): Promise<void> {
    const { plan } = this;
    const { person } = plan;
    // Pieces are taken in any order, and the one in hand may be reserved for a later pick of this walk.
    const { sku, from } = pick;
    const booked =
      plan.now.picks.find((other) => other.sku === sku && other.from === from && other.serial === taken.serial) ?? pick;
    const refusal = await warehouse.bookPick(booked, { ...taken, carrier: ownCarrier() }, person.user?.id, booked.id);
    if (!refusal) {
      this.done++;
      if (taken.quantity === booked.quantity) plan.noteTaken(booked);
      else plan.isStale = true;
      return;
    }
    await this.options.onRefusal?.();
    plan.isStale = true;
    await plan.update(booked);
    if (taken.quantity !== '0')
      await person.ask(putBackScreen(explain(plan.now.reason)), { ...facts, reason: refusal });
  }
}
