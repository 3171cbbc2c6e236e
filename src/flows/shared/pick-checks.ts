import type { Text } from '../../sdk/workflow/index.js';
import type { Pick } from '../activities/picks.js';
import type { PickFacts } from './pick-screens.js';
import type { ItemScan } from './scanning.js';

export function factsOf({ from, slot, sku, item, quantity, lot, expiresOn, serial }: Pick): PickFacts {
  const place = { location: from, slot: slot === from ? null : slot };
  return { ...place, sku, name: item.name, quantity, unit: item.unit, lot, expiresOn, serial };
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
export function checkQuantity(quantity: string, pick: Pick): Text | undefined {
  if (pick.serial && quantity.includes('.')) return { en: 'Enter 0 or 1.', de: 'Bitte 0 oder 1 eingeben.' };
  if (/\.\d{7}/.test(quantity)) return { en: 'At most 6 decimal places.', de: 'Höchstens 6 Nachkommastellen.' };
  return undefined;
}
