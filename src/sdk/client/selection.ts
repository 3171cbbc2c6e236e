/** Marks the schema's object types, which tells them from JSON values. No object has it at run time. */
interface SchemaObject {
  __typename: string;
}

type ElementOf<Value> = NonNullable<Value> extends (infer Element)[] ? NonNullable<Element> : NonNullable<Value>;

/** Which fields of a value to fetch: `true` for a plain value, and an object of selections for an object. */
export type Selection<Value> = unknown extends Value
  ? true
  : ElementOf<Value> extends SchemaObject
    ? { [Field in keyof ElementOf<Value>]?: Selection<ElementOf<Value>[Field]> }
    : true;

/** What a selection fetches. */
export type Selected<Value, Chosen> = Chosen extends true
  ? Value
  : Value extends (infer Element)[]
    ? Selected<Element, Chosen>[]
    : Value extends SchemaObject
      ? { -readonly [Field in keyof Chosen & keyof Value]: Selected<Value[Field], Chosen[Field]> }
      : Value;

function printSelection(selection: unknown): string {
  if (selection === true) return '';
  const fields = Object.entries(selection as object).filter(([, chosen]) => chosen);
  return ` { ${fields.map(([field, chosen]) => field + printSelection(chosen)).join(' ')} }`;
}

/** A document for one operation. Its arguments travel as variables, so their text stays text. */
export function printOperation(
  kind: string,
  name: string,
  argumentTypes: Record<string, string> | undefined,
  selection: unknown,
): string {
  if (!argumentTypes) throw new Error(`The API has no ${kind} "${name}".`);
  const list = (print: (argument: string) => string): string => {
    const parts = Object.keys(argumentTypes).map(print);
    return parts.length ? `(${parts.join(', ')})` : '';
  };
  const variables = list((argument) => `$${argument}: ${argumentTypes[argument]}`);
  return `${kind} ${name}${variables} { ${name}${list((argument) => `${argument}: $${argument}`)}${printSelection(selection)} }`;
}
