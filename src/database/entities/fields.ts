import { z } from 'zod';
import { dateInput, idInput, listInput, timeInput } from '../input.js';

const MAX_FILTER_VALUES = 200;

export interface Comparison {
  eq?: unknown;
  ne?: unknown;
  in?: unknown[] | null;
  lt?: unknown;
  lte?: unknown;
  gt?: unknown;
  gte?: unknown;
  contains?: string | null;
  startsWith?: string | null;
  isNull?: boolean | null;
}

export interface Field {
  /** Without a filter, the field can be used only for ordering. */
  filter?: z.ZodType<Comparison>;
  /** How the column is stored. */
  storage: 'text' | 'integer';
  nullable?: boolean;
}

type Shape = Record<string, z.ZodType>;

function equality(value: z.ZodType): Shape {
  return {
    eq: value.nullish(),
    ne: value.nullish(),
    in: listInput(value, MAX_FILTER_VALUES).nullish(),
    isNull: z.boolean().nullish(),
  };
}

export function range(value: z.ZodType): Shape {
  return { ...equality(value), lt: value.nullish(), lte: value.nullish(), gt: value.nullish(), gte: value.nullish() };
}

const anyText = z.string().max(1000).normalize();
export const textMatches: Shape = {
  contains: anyText.nullish().describe('Ignores case.'),
  startsWith: anyText.nullish(),
};

export function field(title: string, storage: Field['storage'], shape: Shape): Field {
  return { filter: z.object(shape).meta({ title }), storage };
}

export const idField = field('IdFilter', 'text', equality(idInput));
export const textField = field('TextFilter', 'text', { ...range(anyText), ...textMatches });
export const intField = field('IntFilter', 'integer', range(z.int32()));
export const dateField = field('DateFilter', 'text', range(dateInput));
export const timeField = field('DateTimeFilter', 'text', range(timeInput));
/** For a column whose values mean nothing but their order. */
export const sortKeyField: Field = { storage: 'text' };
export const flagField = field('BooleanFilter', 'integer', { eq: z.boolean().transform(Number).nullish() });

const enumFields = new WeakMap<z.ZodEnum, Field>();

/** For an enum with a title. Listings that share the enum share its filter type. */
export function enumField(values: z.ZodEnum): Field {
  if (!enumFields.has(values)) enumFields.set(values, field(`${values.meta()?.title}Filter`, 'text', equality(values)));
  return enumFields.get(values)!;
}

export function nullable(of: Field): Field {
  return { ...of, nullable: true };
}
