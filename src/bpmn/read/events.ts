import type { Findings } from '../findings.js';
import type { EventDefinition } from '../model.js';
import type { References } from './references.js';
import { attribute, child, describe, oneLine, textOf, type XmlElement } from './xml.js';

export function readEvent(node: XmlElement, references: References, findings: Findings): EventDefinition {
  if (node.name === 'receiveTask' || node.name === 'sendTask') return namedEvent('message', node, node, references);
  const [definition, ...others] = node.children
    .map((part) => (part.name === 'eventDefinitionRef' ? (references.element(part.text) ?? part) : part))
    .filter(({ name }) => /^\w+EventDefinition$|^eventDefinitionRef$/.test(name));
  if (!definition) return { kind: 'none' };
  if (others.length > 0) {
    findings.error('unsupported', describe(node), 'An event with several definitions is not supported. Draw one each.');
  }

  const kind = definition.name.replace('EventDefinition', '');
  switch (kind) {
    case 'terminate':
    case 'cancel':
      return { kind };
    case 'message':
    case 'signal':
      return namedEvent(kind, node, definition, references);
    case 'error':
    case 'escalation': {
      const reference = attribute(definition, `${kind}Ref`);
      const code = attribute(references.element(reference), `${kind}Code`) ?? references.label(reference) ?? reference;
      return { kind, code: code && oneLine(code) };
    }
    case 'timer': {
      const time = (name: string): string | undefined => textOf(child(definition, name));
      return { kind, text: time('timeCycle') ?? time('timeDuration') ?? time('timeDate') ?? '' };
    }
    case 'conditional':
      return { kind, text: textOf(child(definition, 'condition')) ?? '' };
    case 'link':
      return { kind, name: oneLine(attribute(definition, 'name') ?? describe(node).label) };
    case 'compensate':
      return { kind, activityId: references.id(attribute(definition, 'activityRef')) || undefined };
    default:
      findings.error('unsupported', describe(node), `Its ${definition.name} is not an event definition of this file.`);
      return { kind: 'none' };
  }
}

function namedEvent(
  kind: 'message' | 'signal',
  node: XmlElement,
  definition: XmlElement,
  references: References,
): EventDefinition {
  const reference = attribute(definition, `${kind}Ref`);
  const { id, label } = describe(node);
  const setting = (name: string): string | undefined =>
    attribute(node, name) ?? attribute(references.element(reference), name);
  // Events that refer to one nameless signal have to agree on a name, so their own labels will not do.
  const shared = references.label(reference) ?? (kind === 'signal' ? references.id(reference) : '');
  return {
    kind,
    name: shared || label || id,
    filter: setting('waybill:filter'),
    correlation: setting('waybill:correlation'),
  };
}
