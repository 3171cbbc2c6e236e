export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '**';

export type Expression =
  | { kind: 'literal'; value: string | number | boolean | null }
  | { kind: 'name'; name: string }
  | { kind: 'path'; of: Expression; name: string }
  /** Counted from 0, or from the end if negative. */
  | { kind: 'index'; of: Expression; index: number }
  | { kind: 'list'; items: Expression[] }
  /** FEEL's `not` leaves an unknown value unknown. That of `${...}` and XPath makes it true. */
  | { kind: 'not'; of: Expression; threeValued: boolean }
  | { kind: 'and' | 'or'; left: Expression; right: Expression }
  | { kind: 'compare'; operator: Comparison; left: Expression; right: Expression }
  | { kind: 'arithmetic'; operator: Arithmetic; left: Expression; right: Expression }
  | { kind: 'if'; test: Expression; yes: Expression; no: Expression }
  | { kind: 'some' | 'every'; name: string; list: Expression; test: Expression }
  | { kind: 'call'; name: FunctionName; args: Expression[] };

/** The functions that are understood, with their numbers of arguments. */
export const FUNCTIONS = {
  count: 1,
  sum: 1,
  min: 1,
  max: 1,
  abs: 1,
  floor: 1,
  ceiling: 1,
  number: 1,
  'string length': 1,
  'upper case': 1,
  'lower case': 1,
  contains: 2,
  'starts with': 2,
  'ends with': 2,
  'list contains': 2,
  'is defined': 1,
  'is empty': 1,
} as const;

export type FunctionName = keyof typeof FUNCTIONS;

/** Says why an expression cannot be translated. */
export class ExpressionError extends Error {}
