// The API's operations as types, and as the text that is sent. The web apps use this too, so it needs nothing of Node.
import { argumentTypes, type Operations } from './schema.generated.js';

export type Kind = keyof Operations;
export type Name<Of extends Kind> = keyof Operations[Of] & string;
export type Args<Of extends Kind, Named extends Name<Of>> = Operations[Of][Named] extends { args: infer Given }
  ? Given
  : never;
export type Result<Of extends Kind, Named extends Name<Of>> = Operations[Of][Named] extends { result: infer Value }
  ? Value
  : never;

export type NodeOf<Named extends Name<'query'>> =
  Result<'query', Named> extends { nodes: (infer Node)[]; pageInfo: unknown } ? Node : never;
/** The queries that answer a page at a time. */
export type ListName = { [Named in Name<'query'>]: [NodeOf<Named>] extends [never] ? never : Named }[Name<'query'>];

export interface FieldCall {
  name: string;
  args: unknown;
  selection: unknown;
}

/**
 * One request for one or more fields. Each call's key is its key in the reply. The arguments travel as variables, so
 * their text stays text.
 */
export function printRequest(
  kind: Kind,
  calls: Record<string, FieldCall>,
): { query: string; variables: Record<string, unknown> } {
  const variables: Record<string, unknown> = {};
  const declarations: string[] = [];
  const fields = Object.entries(calls).map(([key, { name, args, selection }], index) => {
    const types = argumentTypes[kind][name];
    if (!types) throw new Error(`The API has no ${kind} "${name}".`);
    const passed = Object.entries(types).map(([argument, type]) => {
      const variable = index === 0 ? argument : `${argument}_${index}`;
      variables[variable] = (args as Record<string, unknown> | undefined)?.[argument];
      declarations.push(`$${variable}: ${type}`);
      return `${argument}: $${variable}`;
    });
    return `${key === name ? '' : `${key}: `}${name}${inBrackets(passed)}${printSelection(selection)}`;
  });
  const operationName = Object.values(calls)[0]?.name ?? '';
  return { query: `${kind} ${operationName}${inBrackets(declarations)} { ${fields.join(' ')} }`, variables };
}

function printSelection(selection: unknown): string {
  if (selection === true) return '';
  const { $args = {}, ...fields } = selection as { $args?: object };
  // The types allow only numbers, strings and booleans here, which JSON and GraphQL write alike.
  const passed = Object.entries($args)
    .filter(([, value]) => value !== undefined)
    .map(([argument, value]) => `${argument}: ${JSON.stringify(value)}`);
  const chosen = Object.entries(fields).filter(([, inner]) => inner);
  return `${inBrackets(passed)} { ${chosen.map(([field, inner]) => field + printSelection(inner)).join(' ')} }`;
}

function inBrackets(parts: string[]): string {
  return parts.length > 0 ? `(${parts.join(', ')})` : '';
}
