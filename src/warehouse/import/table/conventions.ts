import { quote, type SettlingOption, Unreadable } from './problems.js';

/** What a text means under each convention that can read it. */
export type Readings = Record<string, string | undefined>;

export interface Convention {
  option: SettlingOption['name'];
  /** Completes "is not ...". */
  what: string;
  readings(text: string): Readings;
  /** Completes "could be ...". */
  describe(convention: string, value: string): string;
}

function possible(readings: Readings): [convention: string, value: string][] {
  return Object.entries(readings).filter((entry): entry is [string, string] => entry[1] !== undefined);
}

/**
 * A reader for one column whose values may be written in several conventions, as 1,250 and 01/02/2028 may. A value
 * that reads two ways follows `chosen`, or else the one convention that fits the whole column, or else `usual`.
 */
export function conventionReader(
  convention: Convention,
  column: Iterable<string>,
  { chosen, usual }: { chosen?: string | undefined; usual?: (text: string) => string | undefined },
): (text: string) => string {
  // Columns repeat their values a great deal.
  const readingsByText = new Map<string, [string, string][]>();
  const misfits = new Set<string>();
  for (const text of column) {
    if (readingsByText.has(text)) continue;
    const readings = convention.readings(text);
    const options = possible(readings);
    readingsByText.set(text, options);
    if (options.length === 0) continue;
    for (const [name, value] of Object.entries(readings)) if (value === undefined) misfits.add(name);
  }

  return (text) => {
    const all = readingsByText.get(text) ?? possible(convention.readings(text));
    if (all.length === 0) throw new Unreadable(`${quote(text)} is not ${convention.what}.`);
    const option = { name: convention.option, choices: all.map(([name]) => name) };
    if (chosen !== undefined) {
      const value = all.find(([name]) => name === chosen)?.[1];
      if (value !== undefined) return value;
      throw new Unreadable(`${quote(text)} is not ${convention.what} when read as "${chosen}".`, { option });
    }
    const fitting = all.filter(([name]) => !misfits.has(name));
    const candidates = fitting.length > 0 ? fitting : all;
    if (candidates.every(([, value]) => value === candidates[0]![1])) return candidates[0]![1];
    const customary = fitting.find(([name]) => name === usual?.(text));
    if (customary) return customary[1];
    const meanings = candidates.map(([name, value]) => convention.describe(name, value));
    throw new Unreadable(`${quote(text)} could be ${meanings.join(' or ')}.`, { option });
  };
}
