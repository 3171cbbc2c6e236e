import { conventionReader } from './conventions.js';
import { DATES, dateOfDayNumber, endOfMonth, lastDayOfMonth, usualDateOrder } from './dates.js';
import type { Cell, NumberCell } from './grid.js';
import type { Column } from './header.js';
import { quote, Unreadable } from './problems.js';

/** Whether a spreadsheet took day and month the right way round when it made date cells of a column's text. */
export const DATE_CELLS = ['right', 'swapped'] as const;

export interface DateOptions {
  dateOrder?: string | undefined;
  dateCells?: (typeof DATE_CELLS)[number] | undefined;
}

export type Note = (text: string) => void;

export interface CellReader {
  text(text: string, note: Note): string;
  number(cell: NumberCell, note: Note): string;
}

const MONTH_END = 'the expiry date has no day, so the last day of its month is used.';
const TIME = /(?:T|,? )(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?(?: ?([ap])m)?(?: ?(Z|UTC|GMT|[+-]\d\d:?\d\d))?$/i;

function dateOf({ value, dayNumber, shownAs }: NumberCell): string | undefined {
  return shownAs === 'date' || value < 100_000 ? dateOfDayNumber(dayNumber) : DATES.readings(String(value)).ymd;
}

function swapped(date: string): string | undefined {
  return date.slice(8) <= '12' ? `${date.slice(0, 5)}${date.slice(8)}-${date.slice(5, 7)}` : undefined;
}

/**
 * A spreadsheet that expects the month first makes a wrong date of 01/02/2028, and leaves 13/02/2028 as text. So a
 * column that has such text is suspect, unless one of its date cells cannot have come about that way.
 */
function maySwap(texts: string[], cells: (Cell | undefined)[]): boolean {
  return (
    texts.some((text) => /^\d\d?[-/.]\d\d?[-/.]\d{2,4}\b/.test(text)) &&
    cells.every((cell) => {
      const date = typeof cell === 'object' && cell.type === 'number' && cell.shownAs === 'date' && dateOf(cell);
      return !date || swapped(date) !== undefined;
    })
  );
}

export function dateReader(
  { endsMonth }: Column,
  texts: string[],
  cells: (Cell | undefined)[],
  { dateOrder, dateCells }: DateOptions,
): CellReader {
  const read = conventionReader(DATES, texts, { chosen: dateOrder, usual: usualDateOrder });
  const isSuspect = maySwap(texts, cells);
  return {
    text(text, note) {
      const end = endsMonth && endOfMonth(text);
      if (end) note(MONTH_END);
      return end || read(text);
    },
    number(cell, note) {
      const date = dateOf(cell);
      if (!date) throw new Unreadable(`The number ${cell.value} is not ${DATES.what}.`);
      if (cell.hides === 'day' && endsMonth && date.endsWith('-01')) {
        note(MONTH_END);
        return lastDayOfMonth(date);
      }
      if (cell.hides === 'year')
        note('the date is shown without its year. Check that the spreadsheet chose the right one.');
      const other = swapped(date);
      if (cell.shownAs !== 'date' || other === date || dateCells === 'right') return date;
      if (dateCells === 'swapped' && other) return other;
      if (!isSuspect && !dateCells) return date;
      const message = other
        ? `The column mixes text with date cells, so a spreadsheet may have swapped day and month: ${date} could be ${other}.`
        : `Day and month cannot have been swapped in ${date}.`;
      throw new Unreadable(message, { option: { name: 'dateCells', choices: [...DATE_CELLS] } });
    },
  };
}

/** Gives a date, followed by its time and its offset from UTC as far as the cell has them. */
export function timeReader(
  column: Column,
  texts: string[],
  cells: (Cell | undefined)[],
  options: DateOptions,
): CellReader {
  const dates = dateReader(
    column,
    texts.map((text) => text.replace(TIME, '')),
    cells,
    options,
  );
  function number(cell: NumberCell, note: Note): string {
    const seconds = Math.min(86_399, Math.round((cell.dayNumber % 1) * 86_400));
    return dates.number(cell, note) + (seconds > 0 ? new Date(seconds * 1000).toISOString().slice(10, 19) : '');
  }
  return {
    number,
    text(text, note) {
      // A spreadsheet's day number, with the time as its fraction.
      const value = /^\d{5}[.,]\d+$/.test(text) ? Number(text.replace(',', '.')) : undefined;
      if (value) return number({ type: 'number', shownAs: 'number', value, dayNumber: value }, note);
      const date = dates.text(text.replace(TIME, ''), note);
      const [, hour, minute, second = '00', half, zone = ''] = TIME.exec(text) ?? [];
      if (hour === undefined) return date;
      const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
      const offset = /^[a-z]/i.test(zone) ? 'Z' : zone.replace(/:?(\d\d)$/, ':$1');
      const time = `${date}T${String(hours).padStart(2, '0')}:${minute}:${second}${offset}`;
      if (Number.isNaN(Date.parse(time)))
        throw new Unreadable(`${quote(text)} is not a time such as 2028-03-15 14:30.`);
      return time;
    },
  };
}
