import type { Convention, Readings } from './conventions.js';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;

const DAY_MS = 86_400_000;
const DAY_ZERO_MS = Date.UTC(1899, 11, 30);
const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt'];
let monthNames: [name: string, month: number][] | undefined;

function withoutAccents(text: string): string {
  return text.normalize('NFKD').replaceAll(/\p{M}/gu, '').toLowerCase();
}

/** The month that a name or its first letters mean, if they mean only one. */
function monthNamed(word: string): number | undefined {
  monthNames ??= LANGUAGES.flatMap((language) => {
    const format = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
    return Array.from({ length: 12 }, (_, index): [string, number] => [
      withoutAccents(format.format(Date.UTC(2000, index))),
      index + 1,
    ]);
  }).concat([
    ['mrz', 3],
    ['mrt', 3],
  ]);
  const months = new Set(monthNames.filter(([name]) => name.startsWith(word)).map(([, month]) => month));
  return months.size === 1 ? [...months][0] : undefined;
}

function isoDate(year: string, month: string | number | undefined, day: string): string | undefined {
  if (!/^(\d\d|19\d\d|[2-9]\d{3})$/.test(year) || day.length > 2) return undefined;
  const date = new Date(Date.UTC(Number(year.padStart(4, '20')), Number(month) - 1, Number(day)));
  if (date.getUTCMonth() !== Number(month) - 1 || date.getUTCDate() !== Number(day)) return undefined;
  return date.toISOString().slice(0, 10);
}

/** The date of a spreadsheet's day number. Those before 1954 are more likely a year or a quantity. */
export function dateOfDayNumber(dayNumber: number): string | undefined {
  if (dayNumber < 20_000 || dayNumber >= 2_958_466) return undefined;
  return new Date(DAY_ZERO_MS + Math.floor(dayNumber) * DAY_MS).toISOString().slice(0, 10);
}

/** The day number that `dateOfDayNumber` reads as this date, if there is one. */
export function dayNumberOfDate(date: string): number | undefined {
  const dayNumber = (Date.parse(date) - DAY_ZERO_MS) / DAY_MS;
  return dateOfDayNumber(dayNumber) === date ? dayNumber : undefined;
}

function inEveryOrder(date: string | undefined): Readings {
  return { dmy: date, mdy: date, ymd: date };
}

function withoutTime(text: string): string {
  // A time with a zone may be another day in the warehouse, unless it is plainly a day's start or end.
  return text.replace(
    /(?:t|,? )(?:\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?|(?:00:00:00|23:59:59)(?:\.\d+)? ?(?:z|utc|[+-]\d\d:?\d\d))$/,
    '',
  );
}

function readNamedMonth(text: string): string | undefined {
  const tidy = text.replaceAll(/(?<=\d)(st|nd|rd|th|er)\b| de\b/g, '').replace(/^[a-z]+, /, '');
  const parts = tidy.match(/\d+|[a-z]+/g) ?? [];
  const [word, ...otherWords] = parts.filter((part) => /^[a-z]/.test(part));
  const [first, second] = parts.filter((part) => /^\d/.test(part));
  if (parts.length !== 3 || !word || word.length < 3 || otherWords.length > 0) return undefined;
  return first!.length === 4 ? isoDate(first!, monthNamed(word), second!) : isoDate(second!, monthNamed(word), first!);
}

function readings(written: string): Readings {
  if (written.length > 60) return {};
  const text = withoutTime(
    withoutAccents(written)
      .replaceAll(/[年月]/g, '-')
      .replace(/日$/, ''),
  );
  if (/^\d{5}(\.0+)?$/.test(text)) return inEveryOrder(dateOfDayNumber(Number(text)));
  const match = /^(\d{4})()(\d\d)(\d\d)$/.exec(text) ?? /^(\d{1,4})([-/. ]) ?(\d\d?)\2 ?(\d{1,4})\.?$/.exec(text);
  if (!match) return inEveryOrder(readNamedMonth(text));
  const [, first, mark, second, third] = match as unknown as [string, string, string, string, string];
  if (first.length === 4) return inEveryOrder(isoDate(first, second, third));
  return {
    dmy: isoDate(third, second, first),
    mdy: isoDate(third, first, second),
    ymd: second.length === 2 && mark !== '.' ? isoDate(first, second, third) : undefined,
  };
}

export function lastDayOfMonth(date: string): string {
  return new Date(Date.UTC(Number(date.slice(0, 4)), Number(date.slice(5, 7)), 0)).toISOString().slice(0, 10);
}

/** The last day of a month that is written without one: `Mar-28`, `March 2028`, `03/2028` or `2028-03`. */
export function endOfMonth(written: string): string | undefined {
  if (written.length > 20) return undefined;
  const text = withoutAccents(written).replace(/^(\d{4})([-/.])(\d\d?)$/, '$3$2$1');
  const [, month, year] = /^(\d\d?)[-/.](\d{4})$/.exec(text) ?? /^([a-z]{3,})\.?[-/ ]?'?(\d\d|\d{4})$/.exec(text) ?? [];
  const first = month && isoDate(year!, /\d/.test(month) ? month : monthNamed(month), '1');
  return first ? lastDayOfMonth(first) : undefined;
}

const ORDER_NAMES: Record<string, string> = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

export const DATES: Convention = {
  option: 'dateOrder',
  what: 'a date such as 2028-03-15',
  readings,
  describe: (order, date) => `${date} (${ORDER_NAMES[order]})`,
};

/** By convention, a date with dots has the day first. */
export function usualDateOrder(text: string): string | undefined {
  return /^\d\d?\./.test(text) ? 'dmy' : undefined;
}
