/**
 * What history calls an operation: `<key> <kind> <name>`, such as `2.1 step label`. It is the name of a marker, the id
 * of a timer or an activity, and the `control` of a child, so any history viewer shows it.
 *
 * A key is the operation's position: `2.1` is the first operation inside the second. The parts of one operation, such
 * as later attempts, add a suffix after a colon.
 */
export interface Label {
  key: string;
  kind: string;
  name: string;
}

export const MAX_NAME_LENGTH = 200;

export function formatLabel({ key, kind, name }: Label): string {
  return name ? `${key} ${kind} ${name}` : `${key} ${kind}`;
}

export function parseLabel(text: string | null | undefined): Label | undefined {
  const [, key, kind, name = ''] = /^(\d\S*) (\w+)(?: (.*))?$/s.exec(text ?? '') ?? [];
  return key && kind ? { key, kind, name } : undefined;
}

export function partOf(label: Label, part: string): Label {
  return { ...label, key: `${label.key}:${part}` };
}

export function describeLabel({ kind, name }: Label): string {
  return name ? `${kind} ${JSON.stringify(name)}` : `an unnamed ${kind}`;
}

export function checkName(name: string | undefined = ''): string {
  if (typeof name !== 'string' || name.length > MAX_NAME_LENGTH) {
    throw new TypeError(`An operation's name must be text of at most ${MAX_NAME_LENGTH} characters.`);
  }
  // Half a surrogate pair would come back from history as another character, and read as a change of code.
  return name.replace(/\p{Surrogate}/gu, '\uFFFD');
}
