import { Decimal } from 'decimal.js';

/** For each unit: its size in the first unit of its group, and its spellings, of which the first is its key. */
const MEASURES: [size: string, spellings: string][][] = [
  [
    ['1', 'kg kgs kgm kilo kilos kilogram kilograms kilogramm'],
    ['0.001', 'g gr grm gram grams gramm'],
    ['0.000001', 'mg milligram milligrams'],
    ['1000', 'tonne tonnes'],
    ['0.45359237', 'lb lbs pound pounds'],
    ['0.028349523125', 'oz ounce ounces'],
    ['0.0311034768', 'ozt'],
  ],
  [
    ['1', 'l ltr litre litres liter liters'],
    ['0.001', 'ml millilitre millilitres milliliter milliliters'],
    ['1000', 'm3 cbm'],
    ['0.946352946', 'qtus'],
    ['3.785411784', 'galus'],
    ['0.016387064', 'in3'],
    ['28.316846592', 'ft3'],
    ['764.554857984', 'yd3'],
  ],
  [
    ['1', 'm mtr metre metres meter meters'],
    ['0.01', 'cm'],
    ['0.001', 'mm'],
    ['0.0254', 'inch inches in'],
    ['0.3048', 'ft foot feet'],
    ['0.9144', 'yd yard yards'],
  ],
  [
    ['1', 'm2 sqm qm'],
    ['0.00064516', 'in2'],
    ['0.09290304', 'ft2 sqft'],
    ['0.83612736', 'yd2'],
  ],
];

/** Units whose size only an item's packs can give. A gallon and a ton differ between countries. */
const COUNTED = [
  'each ea pc pcs pce piece pieces unit units no nos item items st stk stck stück',
  'box boxes bx',
  'case cases cs',
  'carton cartons ctn ctns karton kartons',
  'pack packs pk pkg package packages packung packungen',
  'pallet pallets plt palette paletten',
  'dozen dozens doz dz dutzend',
  'pair pairs paar',
  'bag bags',
  'bottle bottles',
  'bundle bundles',
  'crate crates',
  'drum drums',
  'roll rolls',
  'set sets',
  'tray trays',
  'gal gallon gallons',
  'ton tons',
];

const KEYS = new Map(
  [...MEASURES.flat().map(([, spellings]) => spellings), ...COUNTED].flatMap((spellings) => {
    const words = spellings.split(' ');
    return words.map((word) => [word, words[0]!] as const);
  }),
);
const SIZES = new Map(
  MEASURES.flatMap((units, group) => units.map(([size, spellings]) => [spellings.split(' ')[0]!, { size, group }])),
);

function spelling(unit: string): string {
  return unit
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll(/\(s\)|\.$|[\s()]/g, '');
}

/** What to compare units by, so that `PCS` and `each` are one unit, as are `Box` and `boxes`. */
export function unitKey(unit: string): string {
  return KEYS.get(spelling(unit)) ?? spelling(unit);
}

export function isCommonUnit(word: string): boolean {
  return KEYS.has(spelling(word));
}

/** True for a unit of weight, volume, length or area. */
export function isMeasure(unit: string): boolean {
  return SIZES.has(unitKey(unit));
}

/**
 * A plain decimal in another unit, or undefined if the two do not measure the same thing. A result that needs more than
 * six decimal places is rounded to three, or to five digits if that is finer.
 */
export function convertMeasure(amount: string, from: string, to: string): string | undefined {
  const [source, target] = [SIZES.get(unitKey(from)), SIZES.get(unitKey(to))];
  if (!source || source.group !== target?.group) return undefined;
  const exact = new Decimal(amount).times(source.size).dividedBy(target.size);
  const places = exact.decimalPlaces() <= 6 ? 6 : Math.min(6, Math.max(3, 4 - exact.e));
  return exact.toDecimalPlaces(places).toFixed();
}
