// What has been entered on a step so far, in the shape of its answer, with numbers still as text.
import type { Control } from './schema.js';

export type Facts = Record<string, unknown>;

export class Incomplete extends Error {
  readonly problem: 'missing' | 'not-a-number';

  constructor(control: Control, problem: Incomplete['problem']) {
    super(control.label);
    this.problem = problem;
  }
}

export function isFacts(value: unknown): value is Facts {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asText(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

/** The value that the workflow expects for a control, if the step names one. */
export function expectedOf(control: Control, facts: Facts): string {
  const property =
    control.schema['x-expects'] ?? (control.kind === 'quantity' && !control.schema['x-widget'] ? control.name : '');
  return asText(facts[property]);
}

/** The given rows that a list has one line for. Undefined for a list that the person adds lines to. */
export function rowsOf(control: Control, facts: Facts): Facts[] | undefined {
  const from = control.schema['x-from'];
  if (from === undefined) return undefined;
  return Array.isArray(facts[from]) ? facts[from].map((row) => (isFacts(row) ? row : { [from]: row })) : [];
}

export function firstDraft(control: Control, facts: Facts): unknown {
  const [line] = control.parts;
  switch (control.kind) {
    case 'group':
      return Object.fromEntries(control.parts.map((part) => [part.name, firstDraft(part, facts)]));
    case 'lines':
      return (rowsOf(control, facts) ?? (control.isRequired ? [{}] : [])).map((row) => line && firstDraft(line, row));
    case 'fixed':
      return control.schema.const;
    // A scan proves where the person is, so it is never filled in for them.
    case 'scan':
    case 'action':
      return undefined;
    default:
      return expectedOf(control, facts) || (control.schema.default ?? undefined);
  }
}

/** The draft that an answer was made from. What the answer leaves out keeps its first value. */
export function withAnswer(control: Control, draft: unknown, answer: unknown): unknown {
  const [line] = control.parts;
  if (control.kind === 'lines') {
    return line && Array.isArray(answer) ? answer.map((given) => withAnswer(line, firstDraft(line, {}), given)) : draft;
  }
  if (control.kind !== 'group') return answer ?? draft;
  const given = isFacts(answer) ? answer : {};
  return Object.fromEntries(
    control.parts.map((part) => [part.name, withAnswer(part, (draft as Facts)[part.name], given[part.name])]),
  );
}

/** The draft with the code in its first empty scan control; undefined if there is none. */
export function withScan(control: Control, draft: unknown, code: string): unknown {
  if (control.kind === 'scan') return draft ? undefined : code;
  for (const part of control.parts) {
    if (control.kind === 'group') {
      const filled = withScan(part, (draft as Facts)[part.name], code);
      if (filled !== undefined) return { ...(draft as Facts), [part.name]: filled };
      continue;
    }
    const lines = draft as unknown[];
    const candidates = control.schema['x-from'] === undefined ? [...lines, firstDraft(part, {})] : lines;
    for (const [index, line] of candidates.entries()) {
      const filled = withScan(part, line, code);
      if (filled !== undefined) return Object.assign([...lines], { [index]: filled });
    }
  }
  return undefined;
}

/** Throws `Incomplete` for the first control that still needs something. */
export function toAnswer(control: Control, draft: unknown): unknown {
  if (!control.isRequired && isBlank(draft)) return undefined;
  const [line] = control.parts;
  if (control.kind === 'group') {
    return Object.fromEntries(control.parts.map((part) => [part.name, toAnswer(part, (draft as Facts)[part.name])]));
  }
  if (control.kind === 'lines') return (draft as unknown[]).map((entered) => line && toAnswer(line, entered));
  if (isBlank(draft)) throw new Incomplete(control, 'missing');
  if (control.kind !== 'number' && control.kind !== 'quantity') return draft;
  const decimal = asText(draft).trim().replace(',', '.').replace(/\.$/, '').replace(/^\./, '0.');
  if (!/^-?\d+(\.\d+)?$/.test(decimal)) throw new Incomplete(control, 'not-a-number');
  // Text keeps a quantity exact, so it is used wherever the schema allows it.
  return [control.schema.type ?? 'string'].flat().includes('string') ? decimal : Number(decimal);
}

function isBlank(draft: unknown): boolean {
  if (typeof draft === 'object' && draft !== null) return Object.values(draft).every(isBlank);
  return draft == null || draft === '';
}

/** A keypad's text after a key. The first digit replaces a value that was only suggested. */
export function afterKey(text: string, key: string, isSuggested: boolean): string {
  if (key === 'Backspace') return text.slice(0, -1);
  const before = isSuggested ? '' : text;
  if (key === '.' || key === ',') return before.includes('.') ? before : `${before || '0'}.`;
  return (before === '0' ? key : before + key).slice(0, 16);
}
