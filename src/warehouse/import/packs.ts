import { z } from 'zod';
import type { Pack } from '../items/items.js';
import { LIST_SEPARATOR } from './table/cells.js';
import { NUMBERS } from './table/numbers.js';
import { quote, Unreadable } from './table/problems.js';

/** What a cell says of a pack. A part that it leaves out is empty. */
const statedPack = z.strictObject({
  unit: z.string().min(1),
  quantity: z.string().default(''),
  barcode: z.string().nullish(),
});
export type StatedPack = z.output<typeof statedPack>;

/** `box=12|case=48:BARCODE`, or JSON if a unit or a barcode has one of those marks in it. */
export function writePacks(packs: Pack[]): string {
  if (packs.some(({ unit, barcode }) => /[=|[]/.test(unit + (barcode ?? '')))) return JSON.stringify(packs);
  return packs
    .map(({ unit, quantity, barcode }) => `${unit}=${quantity}${barcode === null ? '' : `:${barcode}`}`)
    .join(LIST_SEPARATOR);
}

function parse(text: string): unknown {
  if (!text.startsWith('[')) {
    return text.split(LIST_SEPARATOR).map((part) => {
      const [, unit, quantity, barcode] = /^([^=]+)=([^:]+)(?::(.+))?$/.exec(part) ?? [];
      return { unit: unit?.trim(), quantity: quantity?.trim(), barcode: barcode?.trim() };
    });
  }
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function readPacks(text: string): StatedPack[] {
  const packs = z.array(statedPack).safeParse(parse(text)).data;
  if (!packs) throw new Unreadable(`${quote(text)} is not a list of packs, such as box=12|case=48:BARCODE.`);
  return packs.map((pack) => {
    if (!pack.quantity) return pack;
    const { point, comma } = NUMBERS.readings(pack.quantity);
    // 1,250 could be either, while a point is always decimal here.
    const quantity = pack.quantity.includes(',') && point && comma ? undefined : (point ?? comma);
    if (!quantity) throw new Unreadable(`The size ${quote(pack.quantity)} must be a plain number, such as 12 or 2.5.`);
    return { ...pack, quantity };
  });
}
