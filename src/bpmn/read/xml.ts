import { SaxesParser } from 'saxes';
import { Refusal } from '../findings.js';
import { MAX_DOCUMENTATION_LENGTH, MAX_LABEL_LENGTH, MAX_XML_DEPTH, MAX_XML_ELEMENTS } from '../limits.js';
import type { Element } from '../model.js';

/** Names carry the prefix of `NAMESPACES`, whatever prefix the file uses. BPMN's own have none. */
export interface XmlElement {
  name: string;
  attributes: Map<string, string>;
  children: XmlElement[];
  text: string;
  line: number;
}

const NAMESPACES: [RegExp, string][] = [
  [/^https?:\/\/www\.omg\.org\/spec\/BPMN\/20100524\/MODEL\/?$/, ''],
  [/^https?:\/\/www\.omg\.org\/spec\/(BPMN|DD)\/20100524\/D[IC]\/?$/, 'di:'],
  [/^http:\/\/camunda\.org\/schema\/zeebe\//, 'zeebe:'],
  [/^http:\/\/(camunda\.org\/schema\/1\.0|activiti\.org|flowable\.org)\/bpmn$/, 'camunda:'],
  [/^urn:waybill:bpmn$/, 'waybill:'],
];

export function parseXml(text: string): XmlElement {
  const parser = new SaxesParser({ xmlns: true });
  const prefixes = new Map<string, string>();
  const prefixOf = (uri: string): string => {
    if (!prefixes.has(uri)) prefixes.set(uri, NAMESPACES.find(([pattern]) => pattern.test(uri))?.[1] ?? 'other:');
    return prefixes.get(uri)!;
  };
  // Blank lines ahead of the declaration are not XML, but copying and pasting leaves them there.
  const body = text.trimStart();
  if (body === '') throw new Refusal('The file is empty.');
  const skippedLines = text.slice(0, text.length - body.length).split('\n').length - 1;
  const document: XmlElement = { name: '', attributes: new Map(), children: [], text: '', line: 0 };
  const open = [document];
  let count = 0;
  let line = 0;

  parser.on('error', ({ message }) => {
    const cause = oneLine(message.replace(/^\d+:\d+: /, ''), 200);
    throw new Refusal(`Line ${parser.line + skippedLines} is not well-formed XML: ${cause}`);
  });
  parser.on('doctype', () => {
    throw new Refusal('The file has a DOCTYPE, which can declare entities. BPMN needs none; remove it.');
  });
  parser.on('opentagstart', () => (line = parser.line + skippedLines));
  parser.on('opentag', (tag) => {
    if (open.length > MAX_XML_DEPTH) throw new Refusal(`Line ${line} is nested deeper than ${MAX_XML_DEPTH} elements.`);
    if (++count > MAX_XML_ELEMENTS) throw new Refusal(`The file has more than ${MAX_XML_ELEMENTS} XML elements.`);
    const attributes = new Map<string, string>();
    for (const { uri, local, value } of Object.values(tag.attributes)) {
      attributes.set(uri === '' ? local : prefixOf(uri) + local, value);
    }
    const element = { name: prefixOf(tag.uri) + tag.local, attributes, children: [], text: '', line };
    open.at(-1)!.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => void open.pop());
  for (const event of ['text', 'cdata'] as const) parser.on(event, (content) => (open.at(-1)!.text += content));
  parser.write(body).close();
  return document.children[0]!;
}

/** Without line breaks, control characters and the marks that reorder text. */
export function oneLine(text: string, maxLength = MAX_LABEL_LENGTH): string {
  const clean = text
    .normalize()
    .replace(/[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2066-\u2069]/g, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  return clean.length > maxLength ? `${clean.slice(0, maxLength).replace(/[\uD800-\uDBFF]$/, '')}…` : clean;
}

export function child(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return element?.children.find((candidate) => candidate.name === name);
}

export function children(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((candidate) => candidate.name === name) ?? [];
}

export function extension(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return child(child(element, 'extensionElements'), name);
}

/** An empty attribute counts as missing. */
export function attribute(element: XmlElement | undefined, name: string): string | undefined {
  return element?.attributes.get(name)?.trim() || undefined;
}

export function textOf(element: XmlElement | undefined): string | undefined {
  return element?.text.trim() || undefined;
}

export function flag(element: XmlElement | undefined, name: string, fallback = false): boolean {
  const value = attribute(element, name);
  return value === undefined ? fallback : /^(true|1)$/i.test(value);
}

export function describe(element: XmlElement): Element {
  const documentation = children(element, 'documentation').map(({ text }) => text.replace(/<\/?[a-z][^<>]*>/gi, ' '));
  return {
    id: oneLine(attribute(element, 'id') ?? `${element.name}_${element.line}`),
    label: oneLine(attribute(element, 'name') ?? ''),
    tag: element.name,
    line: element.line,
    documentation: oneLine(documentation.join(' '), MAX_DOCUMENTATION_LENGTH),
  };
}
