// Small diagrams for tests. An element's id is also its label, unless it is given another.

export function escape(text) {
  return String(text).replace(/[<>&"\n\r\t]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function tag(name, attributes = {}, ...content) {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${given.map(([key, value]) => ` ${key}="${escape(value)}"`).join('')}>${content.flat().join('\n')}</${name}>`;
}

/** `node('task', 'pack')`, with attributes and content if they are needed. */
export function node(name, id, ...rest) {
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  return tag(name, { id, name: id, ...attributes }, ...rest);
}

export function nodes(name, ids) {
  return ids.split(' ').map((id) => node(name, id));
}

export function flow(from, to, { id = `${from}-${to}`, label, when } = {}) {
  const condition = when === undefined ? '' : tag('conditionExpression', {}, escape(when));
  return tag('sequenceFlow', { id, sourceRef: from, targetRef: to, name: label }, condition);
}

/** `path('a b c')` is the flows from a to b and from b to c. */
export function path(...paths) {
  return paths.flatMap((text) => text.split(' ').flatMap((id, at, ids) => (at > 0 ? flow(ids[at - 1], id) : [])));
}

/** `event('error', { errorRef: 'LOST' })`. A reference to nothing serves as the name or code. */
export function event(kind, attributes = {}, ...content) {
  return tag(`${kind}EventDefinition`, attributes, ...content);
}

export function timer(text, form = 'timeDuration') {
  return event('timer', {}, tag(form, {}, escape(text)));
}

export function boundary(id, host, definition, { interrupting = true } = {}) {
  return node('boundaryEvent', id, { attachedToRef: host, cancelActivity: interrupting }, definition);
}

export function definitions(...content) {
  const namespaces = {
    xmlns: 'http://www.omg.org/spec/BPMN/20100524/MODEL',
    'xmlns:zeebe': 'http://camunda.org/schema/zeebe/1.0',
    'xmlns:waybill': 'urn:waybill:bpmn',
  };
  return `<?xml version="1.0" encoding="UTF-8"?>\n${tag('definitions', namespaces, ...content)}\n`;
}

/** A process that already has the events `start` and `end`. */
export function process(name, ...content) {
  return node('process', name, node('startEvent', 'start'), node('endEvent', 'end'), ...content);
}

export function diagram(name, ...content) {
  return definitions(process(name, ...content));
}
