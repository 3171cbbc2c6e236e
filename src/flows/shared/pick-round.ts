import type { Person, Text } from '../../sdk/workflow/index.js';
import type { Pick, Taken } from '../activities/picks.js';
import { ConfirmQuantity, type PickFacts, PutBack, ScanItem, ScanLocation, ScanPiece } from './pick-screens.js';
import { checkLocation, type ItemScan, readItem } from './scanning.js';
import { warehouse } from './warehouse.js';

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

export function factsOf({ from, sku, item, quantity, lot, expiresOn, serial }: Pick): PickFacts {
  return { location: from, sku, name: item.name, quantity, unit: item.unit, lot, expiresOn, serial };
}

export function objectionTo(scan: ItemScan, pick: Pick): Text | undefined {
  if (scan.item.sku !== pick.sku) {
    return {
      en: `Wrong item: this is ${scan.item.name} (${scan.item.sku}). Take ${pick.sku}.`,
      de: `Falscher Artikel: Das ist ${scan.item.name} (${scan.item.sku}). Bitte ${pick.sku} nehmen.`,
    };
  }
  if (scan.lot && pick.lot && scan.lot !== pick.lot) {
    return {
      en: `Wrong lot: this is ${scan.lot}. Take the lot ${pick.lot}.`,
      de: `Falsche Charge: Das ist ${scan.lot}. Bitte Charge ${pick.lot} nehmen.`,
    };
  }
  // Stock with a date and no lot number is told apart by that date.
  if (!(scan.lot && pick.lot) && scan.expiresOn && pick.expiresOn && scan.expiresOn !== pick.expiresOn) {
    return {
      en: `Wrong lot: this expires on ${scan.expiresOn}. Take the one that expires on ${pick.expiresOn}.`,
      de: `Falsche Charge: haltbar bis ${scan.expiresOn}. Bitte die bis ${pick.expiresOn} nehmen.`,
    };
  }
  if (pick.serial && !scan.serial) return { en: 'Scan the serial number.', de: 'Bitte die Seriennummer scannen.' };
  return undefined;
}

/** Checks now what the warehouse would refuse only at the booking, when the person has moved on. */
function checkQuantity(quantity: string, pick: Pick): Text | undefined {
  if (pick.serial && quantity.includes('.')) return { en: 'Enter 0 or 1.', de: 'Bitte 0 oder 1 eingeben.' };
  if (/\.\d{7}/.test(quantity)) return { en: 'At most 6 decimal places.', de: 'Höchstens 6 Nachkommastellen.' };
  return undefined;
}

async function take(round: PickRound, pick: Pick, facts: PickFacts): Promise<Taken | 'skipped'> {
  const { person } = round;
  const arrival = await person.ask(ScanLocation, facts, {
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
      if (taken.quantity !== '0') await round.person.ask(PutBack, { ...facts, reason: refusal });
      continue;
    }
    done++;
    picks = taken.quantity === booked.quantity ? picks.filter((other) => other !== booked) : await round.replan();
    if (picks.length > 0) await round.onPause(done);
  }
}
