import type { Person } from '../../sdk/workflow/index.js';
import type { Pick, Taken } from '../activities/picks.js';
import { checkQuantity, factsOf, objectionTo } from '../shared/pick-checks.js';
import {
  ConfirmQuantity,
  type PickFacts,
  putBackScreen,
  ScanItem,
  scanLocationScreen,
  ScanPiece,
} from '../shared/pick-screens.js';
import { checkLocation, readItem } from '../shared/scanning.js';
import { warehouse } from '../shared/warehouse.js';

/** A person's walk through the picks of one order or one refill. */
export interface PickRound {
  person: Person;
  /** In walking order. */
  picks: Pick[];
  done: number;
  /** Reserves what is missing, and gives every open pick. */
  replan(): Promise<Pick[]>;
  /** Called when the person has reached a pick's location. */
  onArrival?(): Promise<void>;
  /** Called with the goods in hand, before they are booked. */
  onTaken?(facts: PickFacts): Promise<void>;
  /** Called between picks, when the round could go on in a new run. */
  onPause(done: number): Promise<void>;
}

async function take(round: PickRound, pick: Pick, facts: PickFacts): Promise<Taken | 'skipped'> {
  const { person } = round;
  const arrival = await person.ask(scanLocationScreen(), facts, {
    check: (answer) => ('code' in answer ? checkLocation(answer.code, pick.from) : undefined),
  });
  if ('skip' in arrival) return 'skipped';
  await round.onArrival?.();

  let serial: string | undefined;
  const found = await person.ask(pick.serial ? ScanPiece : ScanItem, facts, {
    async check(answer) {
      serial = undefined;
      if (!('code' in answer) || answer.code === (pick.serial ?? pick.sku)) return undefined;
      const scan = await readItem(answer.code, pick.lot);
      if ('refusal' in scan) return scan.refusal;
      if (pick.serial) serial = scan.serial ?? undefined;
      return objectionTo(scan, pick);
    },
  });
  if ('skip' in found) return 'skipped';
  if ('missing' in found) return { quantity: '0', reason: 'Not there', isMissing: true };

  const answer = await person.ask(ConfirmQuantity, facts, { check: ({ quantity }) => checkQuantity(quantity, pick) });
  return { ...answer, serial };
}

/** Leads the person through each pick, and plans again after any that does not go as planned. */
export async function walkPicks(round: PickRound): Promise<void> {
  let { picks, done } = round;
  for (let pick = picks[0]; pick; pick = picks[0]) {
    const facts = { ...factsOf(pick), progress: { done, total: done + picks.length } };
    const taken = await take(round, pick, facts);
    if (taken === 'skipped') {
      picks = [...picks.slice(1), pick];
      continue;
    }
    // Pieces are taken in any order, and the one in hand may be reserved for a later pick of this round.
    const { sku, from } = pick;
    const booked =
      picks.find((other) => other.sku === sku && other.from === from && other.serial === taken.serial) ?? pick;
    if (taken.quantity !== '0') await round.onTaken?.({ ...facts, quantity: taken.quantity });

    const refusal = await warehouse.bookPick(booked, taken, round.person.user?.id, booked.id);
    if (refusal) {
      await warehouse.dropPick(booked.id);
      picks = await round.replan();
      if (taken.quantity !== '0') await round.person.ask(putBackScreen(), { ...facts, reason: refusal });
      continue;
    }
    done++;
    picks = taken.quantity === booked.quantity ? picks.filter((other) => other !== booked) : await round.replan();
    if (picks.length > 0) await round.onPause(done);
  }
}
