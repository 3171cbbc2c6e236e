import type { Element } from './model.js';

export type FindingKind =
  | 'unreadable'
  | 'invalid'
  | 'unsupported'
  | 'unreachable'
  | 'deadlock'
  | 'duplicate-token'
  | 'unstructured'
  | 'assumption';

/** Something that the author of a diagram should know. With an error, no code is written. */
export interface Finding {
  severity: 'error' | 'warning';
  kind: FindingKind;
  message: string;
  /** Missing where the finding is about the whole file. */
  element?: { id: string; name: string; type: string; line: number };
}

/** Ends the work on a file at once. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly kind: FindingKind = 'unreadable',
  ) {
    super(message);
  }
}

export class Findings {
  private readonly byKey = new Map<string, Finding>();

  error(kind: FindingKind, element: Element | undefined, message: string): void {
    this.add('error', kind, element, message);
  }

  warn(kind: FindingKind, element: Element | undefined, message: string): void {
    this.add('warning', kind, element, message);
  }

  get hasErrors(): boolean {
    return [...this.byKey.values()].some(({ severity }) => severity === 'error');
  }

  /** In the order of the file. */
  list(): Finding[] {
    return [...this.byKey.values()].sort((first, second) => (first.element?.line ?? 0) - (second.element?.line ?? 0));
  }

  private add(severity: Finding['severity'], kind: FindingKind, about: Element | undefined, message: string): void {
    const element = about && { id: about.id, name: about.label, type: about.tag, line: about.line };
    this.byKey.set(`${about?.id} ${message}`, { severity, kind, message, ...(element && { element }) });
  }
}

export function mention({ id, label }: Pick<Element, 'id' | 'label'>): string {
  return label ? `"${label}" (${id})` : id;
}

/** One line, in the form that editors link to its place in the file. */
export function formatFinding({ severity, kind, message, element }: Finding, fileName: string): string {
  const place = element ? `${fileName}:${element.line}` : fileName;
  const subject = element ? `${element.type} ${mention({ id: element.id, label: element.name })}: ` : '';
  return `${place}: ${severity} [${kind}] ${subject}${message}`;
}
