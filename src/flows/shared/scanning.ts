import { defineScreen, field, type Person, type Screen, type Text } from '../../sdk/workflow/index.js';
import type { Scan } from '../activities/scans.js';
import { LABELS } from './labels.js';
import { readScan } from './warehouse.js';

export type ItemScan = Scan & { item: NonNullable<Scan['item']> };

/** Scans may hold control characters and be very long. */
function shown(text: string): string {
  return text.replaceAll(/\p{Cc}/gu, ' ').slice(0, 60);
}

export async function checkLocation(code: string, expected: string): Promise<Text | undefined> {
  if (code === expected) return undefined;
  const scan = await readScan(code);
  if ('refusal' in scan) return scan.refusal;
  if (scan.location?.code === expected) return undefined;
  return {
    en: `Wrong location: you scanned ${shown(scan.text)}. Go to ${expected}.`,
    de: `Falscher Lagerplatz: ${shown(scan.text)} gescannt. Bitte zu ${expected} gehen.`,
  };
}

export async function readItem(code: string, expectedLot?: string | null): Promise<ItemScan | { refusal: Text }> {
  const scan = await readScan(code, expectedLot);
  if ('refusal' in scan) return scan;
  if (scan.item) return { ...scan, item: scan.item };
  return { refusal: unknownItem(scan) };
}

export function unknownItem(scan: Scan): Text {
  const text = shown(scan.text);
  return { en: `No item has the code ${text}.`, de: `Kein Artikel hat den Code ${text}.` };
}

/** Asks for any item that `check` accepts. Undefined when the person says that there are no more. */
export async function askForItem<Properties>(
  person: Person,
  screen: Screen<Properties, { code: string } | { done: true }>,
  properties: Properties & object,
  check: (scan: ItemScan) => Text | undefined,
): Promise<ItemScan | undefined> {
  let accepted: ItemScan | undefined;
  await person.ask(screen, properties, {
    async check(answer) {
      if ('done' in answer) return undefined;
      const scan = await readItem(answer.code);
      if ('refusal' in scan) return scan.refusal;
      const objection = check(scan);
      if (!objection) accepted = scan;
      return objection;
    },
  });
  return accepted;
}

/** A screen that asks for nothing but a scan of `location`. */
export function locationScreen(name: string, title: Text): Screen<{ location: string }, { code: string }> {
  const answer = { code: field.scan({ expects: 'location' }) };
  return defineScreen<{ location: string }>()({ name, title, show: { location: LABELS.location }, answer });
}

export async function askForLocation(
  person: Person,
  screen: Screen<{ location: string }, { code: string }>,
  location: string,
): Promise<void> {
  await person.ask(screen, { location }, { check: ({ code }) => checkLocation(code, location) });
}
