import { WaybillError } from '../../database/index.js';
import { inItemUnit, type Item } from '../items/items.js';
import { type Micros, readQuantity, toMicros } from '../shared/quantity.js';
import { convertMeasure, isCommonUnit, unitKey } from '../shared/units.js';
import { addRefusal, type Load } from './loader.js';
import { quote } from './table/problems.js';
import type { TableRow } from './table/read-table.js';

/** A row's quantity in the item's own unit, or else undefined and a problem. */
export type QuantityReader = (row: TableRow, item: Item | undefined, column?: string) => Micros | undefined;

/** In a heading, these words do not mean pieces, but whatever each item is counted in. */
const ANY_UNIT = /^(units?|items?|nos?\.?)\b/i;
const MULTIPLE = /^([x×] ?\d+|\d+ ?[x×]|'?000s?|1,?000s?|thousands)$/i;

function unitsOf(item: Item): string[] {
  return [item.unit, ...item.packs.map(({ unit }) => unit)];
}

function convert(item: Item, amount: string, unit: string): Micros {
  const units = unitsOf(item);
  const own = units.includes(unit) ? [unit] : units.filter((known) => unitKey(known) === unitKey(unit));
  if (own.length === 1) return inItemUnit(item, { quantity: toMicros(amount), unit: own[0] });
  const measured = own.length === 0 ? convertMeasure(amount, unit, item.unit) : undefined;
  if (measured && (measured !== '0' || amount === '0')) return inItemUnit(item, { quantity: toMicros(measured) });
  const message = `The quantity is in ${quote(unit)}, and the item ${quote(item.sku)} has only ${units.join(', ')}.`;
  throw new WaybillError('BAD_USER_INPUT', `${message} Give the item a pack of that name, or convert the quantity.`);
}

/** Reads quantities in the unit that their row, their heading or their cell's format names. */
export function quantityReader(load: Load, items: Iterable<Item>): QuantityReader {
  const used = new Set([...items].flatMap(unitsOf).map(unitKey));
  const unitsByRemark = new Map<string, string | undefined>();
  function unitIn(remark: string): string | undefined {
    const unit = remark.replace(/^in /i, '');
    if (ANY_UNIT.test(unit)) return undefined;
    const word = /\p{L}+/u.exec(unit)?.[0] ?? '';
    if (used.has(unitKey(unit)) || isCommonUnit(unit) || isCommonUnit(word) || MULTIPLE.test(unit)) return unit;
    load.notes.add(`${quote(remark)} is no unit of these items, so it does not change the quantities beside it.`);
    return undefined;
  }

  return ({ row, values, remarks }, item, column = 'quantity') => {
    const amount = values[column]!;
    const quantity = readQuantity(amount);
    if (typeof quantity !== 'number' || quantity < 0) {
      const rule = typeof quantity === 'number' ? 'must not be negative' : quantity.problem;
      load.problems.add({ row, column, message: `The ${column} ${rule}, and is ${quote(amount)}.` });
      return undefined;
    }
    if (!item) return undefined;
    const remark = remarks?.[column];
    if (remark !== undefined && !unitsByRemark.has(remark)) unitsByRemark.set(remark, unitIn(remark));
    const beside = remark && unitsByRemark.get(remark);
    if (beside && values.unit && unitKey(beside) !== unitKey(values.unit)) {
      const message = `The ${column} is marked as ${quote(beside)}, but the row's unit is ${quote(values.unit)}.`;
      load.problems.add({ row, column: 'unit', message });
      return undefined;
    }
    try {
      const unit = values.unit ?? beside;
      const converted = unit ? convert(item, amount, unit) : inItemUnit(item, { quantity });
      if (converted !== quantity) load.notes.add("the quantity is converted to the item's own unit.", row);
      return converted;
    } catch (error) {
      addRefusal(load, error, row, column);
      return undefined;
    }
  };
}
