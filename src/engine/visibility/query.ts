// Gives a parsed query its meaning in one namespace: names become attributes, and literals become values of their type.
import { pascalName, ValueType } from '../protocol/enums.js';
import type { enums } from '../protocol/proto.js';
import { parseGoDurationMs } from '../settings.js';
import type { Namespace } from '../storage/namespaces.js';
import type { Kind } from './kinds.js';
import { parseQuery, type Logic, type Operator, type WrittenComparison } from './query-parser.js';
import { queryError, type Token } from './query-tokens.js';
import { attributeType, SYSTEM_ATTRIBUTES, valueTypeName } from './search-attributes.js';
import { parseInt64, parseTimeMs, type SqlValue } from './values.js';

export interface Attribute {
  readonly name: string;
  readonly type: enums.IndexedValueType;
}

export interface Comparison extends Attribute {
  readonly operator: Operator;
  readonly values: readonly SqlValue[];
}

export type Condition = Logic<Comparison>;

export interface Query {
  readonly kind: Kind;
  readonly namespace: Namespace;
  readonly where: Condition;
  readonly isGroupedByStatus?: boolean;
}

const ORDERED: Operator[] = ['IS NULL', '=', 'IN', '<', '<=', '>', '>='];
const OPERATORS: Partial<Record<enums.IndexedValueType, Operator[]>> = {
  [ValueType.KEYWORD]: [...ORDERED, 'BETWEEN', 'STARTS_WITH'],
  [ValueType.KEYWORD_LIST]: ['IS NULL', '=', 'IN'],
  [ValueType.TEXT]: ['IS NULL', '='],
  [ValueType.BOOL]: ORDERED,
};

const PREFIX = 'Temporal';
const NANOS_PER_MS = 1e6;

/** Throws INVALID_ARGUMENT for a bad query. `GROUP BY` is allowed only when counting. */
export function readQuery(
  kind: Kind,
  namespace: Namespace,
  text: string | null | undefined,
  purpose: 'list' | 'count' = 'list',
): Query {
  const { where, groupBy } = parseQuery(text ?? '');
  if (groupBy && purpose !== 'count') throw queryError("'GROUP BY' clause is supported only when counting", groupBy);
  if (groupBy && findAttribute(groupBy, kind, namespace).name !== 'ExecutionStatus') {
    throw queryError("'GROUP BY' clause is supported only for ExecutionStatus", groupBy);
  }
  const bind = (node: Logic<WrittenComparison>): Condition => {
    if (node.kind === 'not') return { kind: 'not', part: bind(node.part) };
    if (node.kind !== 'comparison') return { kind: node.kind, parts: node.parts.map(bind) };
    return bindComparison(node, kind, namespace);
  };
  return { kind, namespace, where: where ? bind(where) : allOf(), isGroupedByStatus: Boolean(groupBy) };
}

export function allOf(...parts: (Condition | undefined)[]): Condition {
  return { kind: 'and', parts: parts.filter((part) => part !== undefined) };
}

/** A comparison of a system attribute, for the engine's own searches. */
export function compare(name: string, operator: Operator, ...values: SqlValue[]): Condition {
  return { kind: 'comparison', name, type: SYSTEM_ATTRIBUTES[name]!, operator, values };
}

function bindComparison(written: WrittenComparison, kind: Kind, namespace: Namespace): Condition {
  const { operator } = written;
  const attribute = findAttribute(written.name, kind, namespace);
  const isStatus = attribute.name === 'ExecutionStatus';
  const operators = (isStatus ? undefined : OPERATORS[attribute.type]) ?? [...ORDERED, 'BETWEEN'];
  if (!operators.includes(operator)) {
    const subject = isStatus ? attribute.name : `a search attribute of type ${valueTypeName(attribute.type)}`;
    throw queryError(`operator ${operator} is not supported for ${subject}`, written.name);
  }
  const values = written.values.map((token) => (isStatus ? statusValue(token, kind) : typedValue(token, attribute)));
  return { kind: 'comparison', ...attribute, operator, values };
}

/** The prefix of Temporal's own attributes may be left out, or added to reach a name that a custom one hides. */
function findAttribute(token: Token, kind: Kind, namespace: Namespace): Attribute {
  const { text } = token;
  for (const spelling of [text, text.startsWith(PREFIX) ? text.slice(PREFIX.length) : PREFIX + text]) {
    const isAlias = Object.hasOwn(kind.aliases, spelling) && !(spelling === text && attributeType(text, namespace));
    const name = isAlias ? kind.aliases[spelling]! : spelling;
    const type = attributeType(name, namespace);
    if (type) return { name, type };
  }
  const known = [kind.aliases, SYSTEM_ATTRIBUTES, namespace.searchAttributes].flatMap((names) => Object.keys(names));
  const similar = known.find((name) => name.toLowerCase() === text.toLowerCase());
  const hint = similar ? ` (did you mean ${similar}?)` : '';
  throw queryError(`not a search attribute of namespace ${namespace.name}${hint}`, token);
}

function statusValue(token: Token, { statuses }: Kind): number {
  const codes = Object.values(statuses).filter((code) => code > 0);
  const found = codes.find((code) =>
    token.kind === 'number' ? Number(token.text) === code : token.text === pascalName(statuses, code),
  );
  const spelledOut = statuses[/^[A-Z]+_EXECUTION_STATUS_([A-Z_]+)$/.exec(token.text)?.[1] ?? ''];
  const status = found ?? spelledOut;
  if (status) return status;
  const names = codes.map((code) => pascalName(statuses, code));
  throw queryError(`invalid ExecutionStatus value; expected one of ${names.join(', ')}`, token);
}

function typedValue(token: Token, { name, type }: Attribute): SqlValue {
  const { kind, text } = token;
  const number = kind === 'number' ? (parseInt64(text) ?? Number(text)) : undefined;
  const expect = (value: SqlValue | undefined, expected: string): SqlValue => {
    if (value !== undefined && !Number.isNaN(value)) return value;
    throw queryError(`${name} is of type ${valueTypeName(type)}, so expected ${expected}`, token);
  };
  if (name === 'ExecutionDuration') return expect(durationValueMs(text), "nanoseconds, '1h30m' or '01:30:00'");
  switch (type) {
    case ValueType.INT:
    case ValueType.DOUBLE:
      return expect(number, 'a number');
    case ValueType.BOOL:
      return expect(kind === 'word' ? Number(text.toLowerCase() === 'true') : undefined, 'true or false');
    case ValueType.DATETIME: {
      const timeMs = typeof number === 'bigint' ? Number(number / 1000n) / 1000 : parseTimeMs(text);
      return expect(timeMs, "a time such as '2030-01-31T08:00:00Z'");
    }
    case ValueType.TEXT:
      return expect(kind === 'string' && text.trim() ? text : undefined, 'at least one word in quotes');
    default:
      return expect(kind === 'string' ? text : undefined, 'text in quotes');
  }
}

function durationValueMs(text: string): number | undefined {
  const nanos = parseInt64(text);
  if (nanos !== undefined) return Number(nanos) / NANOS_PER_MS;
  const [, hours, minutes, seconds] = /^(\d{1,9}):([0-5]?\d):([0-5]?\d)$/.exec(text) ?? [];
  if (hours) return ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  return text.length < 100 ? parseGoDurationMs(text) : undefined;
}
