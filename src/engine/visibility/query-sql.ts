// Conditions as SQL. Every name and value of the caller's is a parameter; the text holds only this file's own words.
import { ValueType } from '../protocol/enums.js';
import { COLUMNS, OPEN_MS, storedName } from './columns.js';
import type { Comparison, Condition } from './query.js';
import { phraseOf, wordsOf, type SqlValue } from './values.js';

export interface Sql {
  readonly text: string;
  readonly parameters: readonly SqlValue[];
}

/** A template whose values become parameters, unless they are SQL themselves. */
export function sql(texts: TemplateStringsArray, ...values: (Sql | SqlValue)[]): Sql {
  const parts = values.map((value) => (typeof value === 'object' ? value : { text: '?', parameters: [value] }));
  return {
    text: texts.map((text, at) => text + (parts[at]?.text ?? '')).join(''),
    parameters: parts.flatMap((part) => part.parameters),
  };
}

export function raw(text: string): Sql {
  return { text, parameters: [] };
}

export function joined(parts: readonly Sql[], separator: string): Sql {
  return { text: parts.map((part) => part.text).join(separator), parameters: parts.flatMap((part) => part.parameters) };
}

/** True for the rows of `visibility` that meet `condition`. */
export function filterSql(condition: Condition): Sql {
  if (condition.kind === 'comparison') return comparisonSql(condition);
  if (condition.kind === 'not') return sql`NOT (${filterSql(condition.part)})`;
  if (condition.parts.length === 0) return raw('1');
  return sql`(${joined(condition.parts.map(filterSql), ` ${condition.kind} `)})`;
}

function comparisonSql(comparison: Comparison): Sql {
  const { name, type, operator } = comparison;
  // The plus keeps SQLite from ranging over an index by these terms; the search plan has chosen its own range.
  if (name === 'CloseTime') return testSql(raw(`nullif(close_ms, ${OPEN_MS})`), comparison);
  const column = COLUMNS.get(name);
  if (column) return testSql(raw(`+${column.sql}`), comparison);
  const rows = sql`FROM visibility_values AS v WHERE v.key = visibility.key AND v.attribute = ${storedName(name, type)}`;
  if (operator === 'IS NULL') return sql`NOT EXISTS (SELECT 1 ${rows})`;
  // As on Temporal, a run without the attribute meets `!=` if it is a list or text, and otherwise meets no comparison.
  const ifMissing = raw(type === ValueType.KEYWORD_LIST || type === ValueType.TEXT ? '0' : 'NULL');
  return sql`(SELECT coalesce(max(${testSql(raw('+v.value'), comparison)}), ${ifMissing}) ${rows})`;
}

export function testSql(subject: Sql, { operator, type, values }: Comparison): Sql {
  const [first = '', second = ''] = values;
  switch (operator) {
    case 'IS NULL':
      return sql`${subject} IS NULL`;
    case 'IN':
      return sql`${subject} IN (${{ text: values.map(() => '?').join(), parameters: values }})`;
    case 'BETWEEN':
      return sql`${subject} BETWEEN ${first} AND ${second}`;
    case 'STARTS_WITH':
      // No UTF-8 text holds the byte 0xff.
      return sql`(${subject} >= ${first} AND ${subject} < ${first} || CAST(x'ff' AS TEXT))`;
    default:
      return type === ValueType.TEXT ? textSql(subject, String(first)) : sql`${subject} ${raw(operator)} ${first}`;
  }
}

/** Text matches if it has any of the terms. A term such as `pick-list` is a phrase: its words must be adjacent. */
function textSql(subject: Sql, text: string): Sql {
  const terms = text.split(' ').map(wordsOf);
  const words = terms.filter((term) => term.length === 1).flat();
  const phrases = terms.filter((term) => term.length > 1).map(phraseOf);
  const hasWord = sql`${subject} IN (SELECT value FROM json_each(${JSON.stringify(words)}))`;
  if (phrases.length === 0) return hasWord;
  const each = sql`json_each(${JSON.stringify(phrases)}) AS phrase`;
  return sql`(${hasWord} OR EXISTS (SELECT 1 FROM ${each} WHERE instr(${subject}, phrase.value)))`;
}
