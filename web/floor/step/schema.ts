// Turns the JSON Schema of an answer into the controls that ask for it.
import { toWords } from '../../shared/words.js';

const MAX_DEPTH = 4;

export interface Shown {
  property: string;
  title?: string;
}

/** The part of JSON Schema that decides how a step looks, and Waybill's hints. The workflow checks the rest. */
export interface JsonSchema {
  $ref?: string;
  $defs?: Record<string, JsonSchema>;
  definitions?: Record<string, JsonSchema>;
  type?: string | string[];
  title?: string;
  description?: string;
  format?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  oneOf?: JsonSchema[];
  anyOf?: JsonSchema[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  items?: JsonSchema;
  maxLength?: number;
  'x-widget'?: string;
  'x-expects'?: string;
  'x-from'?: string;
  'x-show'?: Shown[];
  'x-translations'?: Record<string, Record<string, string>>;
}

const WIDGETS = ['scan', 'quantity', 'photo', 'multiline', 'text', 'action'] as const;

export interface Control {
  kind: (typeof WIDGETS)[number] | 'number' | 'date' | 'choice' | 'yesNo' | 'confirm' | 'fixed' | 'group' | 'lines';
  name: string;
  label: string;
  isRequired: boolean;
  schema: JsonSchema;
  choices: { value: unknown; label: string }[];
  /** A group's members, or the one control that each of a list's lines repeats. */
  parts: Control[];
}

/** `word` puts a text of the schema into the reader's language. */
export function toControl(root: JsonSchema, word: (text: string) => string): Control {
  const build = (name: string, given: JsonSchema, isRequired: boolean, depth: number): Control => {
    const schema = simplify(given, root);
    const choices = choicesOf(schema).map(({ value, label }) => ({ value, label: word(label) }));
    const kind = depth > MAX_DEPTH ? 'text' : kindOf(name, schema, isRequired, choices.length > 0);
    const members = Object.entries(kind === 'group' ? (schema.properties ?? {}) : {});
    const parts =
      kind === 'lines'
        ? [build(name, schema.items ?? {}, true, depth + 1)]
        : members.map(([member, part]) => build(member, part, schema.required?.includes(member) ?? false, depth + 1));
    return { kind, name, label: word(schema.title ?? toWords(name)), isRequired, schema, choices, parts };
  };
  const isOpen = !root.type && !root.$ref && choicesOf(root).length === 0;
  return build('answer', isOpen ? { ...root, type: 'object' } : root, true, 0);
}

/** Follows a local reference, and drops the "or null" that generators wrap around optional values. */
function simplify(schema: JsonSchema, root: JsonSchema): JsonSchema {
  const alternatives = (schema.anyOf ?? schema.oneOf)?.filter((alternative) => alternative.type !== 'null');
  const isChoice = alternatives?.every((alternative) => alternative.const !== undefined);
  const single = isChoice ? schema : { ...alternatives?.[0], ...schema };
  const name = single.$ref?.split('/').at(-1);
  return name ? { ...(root.$defs ?? root.definitions)?.[name], ...single } : single;
}

function choicesOf(schema: JsonSchema): { value: unknown; label: string }[] {
  const options = schema.enum?.map((value): JsonSchema => ({ const: value })) ?? schema.oneOf ?? schema.anyOf ?? [];
  return options
    .filter((option) => option.const != null)
    .map((option) => ({
      value: option.const,
      label: option.title ?? (typeof option.const === 'string' ? option.const : JSON.stringify(option.const)),
    }));
}

function kindOf(name: string, schema: JsonSchema, isRequired: boolean, hasChoices: boolean): Control['kind'] {
  const widget = WIDGETS.find((known) => known === schema['x-widget']);
  if (widget) return widget;
  if (hasChoices) return 'choice';
  if ('const' in schema) return schema.const === true ? 'confirm' : 'fixed';
  const types = [schema.type].flat();
  if (types.includes('object') || schema.properties) return 'group';
  if (types.includes('array')) return 'lines';
  if (types.includes('boolean')) return 'yesNo';
  if (name === 'quantity') return 'quantity';
  if (types.includes('number') || types.includes('integer')) return 'number';
  if (schema.format === 'date') return 'date';
  return name === 'code' && isRequired ? 'scan' : 'text';
}
