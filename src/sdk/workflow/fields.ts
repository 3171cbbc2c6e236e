// The inputs that a screen is made of. Each gives its JSON Schema, its type and its check from one declaration. A
// schema library is not used because the sandbox evaluates every imported module again for each workflow run.
import type { JsonSchema } from './protocol.js';
import { type Text, translate } from './text.js';

type Facts = Record<string, unknown>;

/** A value in its normal form, or what is wrong with it. */
export type Reading<Value> = { value: Value } | { errors: Text[] };

export interface Field<Value> {
  /** Its titles are still `Text`; the screen turns them into English with a table of translations. */
  schema: JsonSchema;
  optional?: boolean;
  /** `facts` are the step's properties, or the row in a list of lines. */
  read: (input: unknown, facts: Facts) => Reading<Value>;
}

export type Fields = Record<string, Field<unknown>>;

/** The `& {}` makes TypeScript spell the fields out, in an editor and in a user's declarations, which cannot name this. */
export type Values<Shape extends Fields> = {
  [Name in keyof Shape]: Shape[Name] extends Field<infer Value> ? Value : never;
} & {};

interface Labelled {
  label?: Text;
}

const MAX_CODE_LENGTH = 1000;
const MAX_TEXT_LENGTH = 10_000;
const MAX_PHOTO_LENGTH = 300_000;
const QUANTITY = /^\d{1,15}(\.\d{1,9})?$/;

function refuse(en: string, de: string): Reading<never> {
  return { errors: [{ en, de }] };
}

function widget(name: string, { label }: Labelled, schema: JsonSchema): JsonSchema {
  return { ...schema, title: label, 'x-widget': name };
}

export function isRecord(input: unknown): input is Facts {
  return typeof input === 'object' && input !== null && !Array.isArray(input);
}

function readString(input: unknown, maxLength: number): Reading<string> {
  if (typeof input !== 'string' || input.trim() === '') return refuse('Enter a text.', 'Bitte einen Text eingeben.');
  if (input.length > maxLength) return refuse(`At most ${maxLength} characters.`, `Höchstens ${maxLength} Zeichen.`);
  return { value: input.trim() };
}

/** In billionths, so that quantities compare exactly. */
function scaled(quantity: string): bigint {
  const [whole = '', fraction = ''] = quantity.split('.');
  return BigInt(whole + fraction.padEnd(9, '0'));
}

function asQuantity(input: unknown): string | undefined {
  const text = typeof input === 'number' ? String(input) : input;
  if (typeof text !== 'string' || !QUANTITY.test(text)) return undefined;
  return text.replace(/^0+(?=\d)/, '').replace(/\.0*$|(\.\d*?[1-9])0+$/, '$1');
}

export function shownFacts(show: Record<string, Text | undefined> = {}): { property: string; title?: Text }[] {
  return Object.entries(show).map(([property, title]) => ({ property, title }));
}

export function objectSchema(fields: Fields): JsonSchema {
  const entries = Object.entries(fields);
  return {
    type: 'object',
    properties: Object.fromEntries(entries.map(([name, { schema }]) => [name, schema])),
    required: entries.filter(([, { optional }]) => !optional).map(([name]) => name),
  };
}

function prefixed(prefix: Text, error: Text): Text {
  const inLanguage = (language: string): string => `${translate(prefix, [language])}: ${translate(error, [language])}`;
  return { en: inLanguage('en'), de: inLanguage('de') };
}

/** Reads every field, and drops what no field asks for. */
export function readObject<Shape extends Fields>(fields: Shape, input: unknown, facts: Facts): Reading<Values<Shape>> {
  if (!isRecord(input)) return refuse('The answer must be an object.', 'Die Antwort muss ein Objekt sein.');
  const values: Facts = {};
  const errors: Text[] = [];
  for (const [name, { read, optional, schema }] of Object.entries(fields)) {
    const given = Object.hasOwn(input, name) ? input[name] : undefined;
    const missing = given == null || given === '';
    if (missing && optional) continue;
    const reading = missing ? refuse('This is required.', 'Diese Angabe fehlt.') : read(given, facts);
    const label = (schema.title as Text | undefined) ?? name;
    if ('value' in reading) values[name] = reading.value;
    else errors.push(...reading.errors.map((error) => prefixed(label, error)));
  }
  return errors.length > 0 ? { errors } : { value: values as Values<Shape> };
}

/** A barcode. `expects` names the property that holds the code to show; whether a scan is right is for `check`. */
function scan(options: Labelled & { expects?: string } = {}): Field<string> {
  const schema = { type: 'string', minLength: 1, maxLength: MAX_CODE_LENGTH, 'x-expects': options.expects };
  return { schema: widget('scan', options, schema), read: (input) => readString(input, MAX_CODE_LENGTH) };
}

/** An exact decimal, zero or more. `expects` and `max` name the properties that hold the usual and largest value. */
function quantity(options: Labelled & { expects?: string; max?: string } = {}): Field<string> {
  return {
    schema: widget('quantity', options, {
      type: ['string', 'number'],
      pattern: QUANTITY.source,
      minimum: 0,
      'x-expects': options.expects,
      'x-max': options.max,
    }),
    read(input, facts) {
      const value = asQuantity(input);
      if (value === undefined) return refuse('Enter a quantity, such as 3 or 2.5.', 'Bitte eine Menge eingeben.');
      const max = options.max === undefined ? undefined : asQuantity(facts[options.max]);
      if (max !== undefined && scaled(value) > scaled(max)) return refuse(`At most ${max}.`, `Höchstens ${max}.`);
      return { value };
    },
  };
}

function number(options: Labelled & { min?: number; max?: number; integer?: boolean } = {}): Field<number> {
  const { min, max, integer } = options;
  return {
    schema: widget('number', options, { type: integer ? 'integer' : 'number', minimum: min, maximum: max }),
    read(input) {
      if (typeof input !== 'number') return refuse('Enter a number.', 'Bitte eine Zahl eingeben.');
      if (integer && !Number.isInteger(input))
        return refuse('Enter a whole number.', 'Bitte eine ganze Zahl eingeben.');
      if (min !== undefined && input < min) return refuse(`At least ${min}.`, `Mindestens ${min}.`);
      if (max !== undefined && input > max) return refuse(`At most ${max}.`, `Höchstens ${max}.`);
      return { value: input };
    },
  };
}

/** One of a list of values, or of the keys of a record of labels. */
function choice<const Value extends string>(
  choices: readonly Value[] | Record<Value, Text>,
  options: Labelled = {},
): Field<Value> {
  const labelled = Array.isArray(choices)
    ? choices.map((value: Value) => ({ const: value, title: value }))
    : Object.entries(choices).map(([value, title]) => ({ const: value, title }));
  const values: unknown[] = labelled.map((option) => option.const);
  return {
    schema: widget('choice', options, { type: 'string', oneOf: labelled }),
    read: (input) =>
      values.includes(input)
        ? { value: input as Value }
        : refuse(`Choose one of: ${values.join(', ')}.`, `Bitte auswählen: ${values.join(', ')}.`),
  };
}

function text(options: Labelled & { maxLength?: number; multiline?: boolean } = {}): Field<string> {
  const { maxLength = MAX_TEXT_LENGTH, multiline } = options;
  return {
    schema: widget(multiline ? 'multiline' : 'text', options, { type: 'string', minLength: 1, maxLength }),
    read: (input) => readString(input, maxLength),
  };
}

/** A day, as `2027-03-31`. */
function date(options: Labelled = {}): Field<string> {
  return {
    schema: widget('date', options, { type: 'string', format: 'date' }),
    read(input) {
      // Date rolls 30 February over into March, so a real day is one that survives the round trip.
      const isDay = typeof input === 'string' && new Date(input).toJSON()?.slice(0, 10) === input;
      return isDay
        ? { value: input }
        : refuse('Enter a date as YYYY-MM-DD.', 'Bitte ein Datum als JJJJ-MM-TT eingeben.');
    },
  };
}

/** A picture as a `data:` URL. It is stored in the workflow's history, hence the limit. */
function photo(options: Labelled = {}): Field<string> {
  return {
    schema: widget('photo', options, { type: 'string', minLength: 1, maxLength: MAX_PHOTO_LENGTH }),
    read: (input) => readString(input, MAX_PHOTO_LENGTH),
  };
}

/** Something that the person has to agree to. */
function confirm(options: Labelled = {}): Field<true> {
  return {
    schema: widget('confirm', options, { type: 'boolean', const: true }),
    read: (input) => (input === true ? { value: true } : refuse('Confirm to go on.', 'Bitte bestätigen.')),
  };
}

function yesNo(options: Labelled = {}): Field<boolean> {
  return {
    schema: widget('yesNo', options, { type: 'boolean' }),
    read: (input) => (typeof input === 'boolean' ? { value: input } : refuse('Say yes or no.', 'Bitte Ja oder Nein.')),
  };
}

/** `fields` once for each row of the property `from`, in its order. `show` labels the rows' columns. */
function lines<Shape extends Fields>(
  options: Labelled & { from: string; show?: Record<string, Text>; fields: Shape },
): Field<Values<Shape>[]> {
  const { from, show, fields } = options;
  const schema = { type: 'array', items: objectSchema(fields), 'x-from': from, 'x-show': shownFacts(show) };
  return {
    schema: widget('lines', options, schema),
    read(input, facts) {
      const rows = (facts[from] ?? []) as Facts[];
      if (!Array.isArray(input) || input.length !== rows.length) {
        return refuse(`Answer each of the ${rows.length} lines.`, `Bitte alle ${rows.length} Zeilen beantworten.`);
      }
      const value: Values<Shape>[] = [];
      const errors: Text[] = [];
      for (const [index, row] of rows.entries()) {
        const reading = readObject(fields, input[index], row);
        if ('value' in reading) value.push(reading.value);
        else errors.push(...reading.errors.map((error) => prefixed(`#${index + 1}`, error)));
      }
      return errors.length > 0 ? { errors } : { value };
    },
  };
}

function optional<Value>(required: Field<Value>): Field<Value | undefined> {
  return { ...required, optional: true };
}

export const field = { scan, quantity, number, choice, text, date, photo, confirm, yesNo, lines, optional };
