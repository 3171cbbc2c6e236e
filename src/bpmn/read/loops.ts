import type { Findings } from '../findings.js';
import { DEFAULT_CONCURRENCY, MAX_CONCURRENCY } from '../limits.js';
import type { FlowNode } from '../model.js';
import type { References } from './references.js';
import { attribute, child, describe, extension, flag, oneLine, textOf, type XmlElement } from './xml.js';

export function readLoop(node: XmlElement, references: References, findings: Findings): FlowNode['loop'] {
  const count = (element: XmlElement, name: string, max: number): number | undefined => {
    const text = attribute(element, name);
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= max) return Number(text);
    findings.error('invalid', describe(node), `${name} must be from 1 to ${max}, but is "${oneLine(text, 40)}".`);
    return undefined;
  };

  const standard = child(node, 'standardLoopCharacteristics');
  if (standard) {
    // Some tools write 0 for "no maximum".
    const isUnbounded = attribute(standard, 'loopMaximum') === '0';
    return {
      kind: 'standard',
      testBefore: flag(standard, 'testBefore'),
      condition: textOf(child(standard, 'loopCondition')),
      maximum: isUnbounded ? undefined : count(standard, 'loopMaximum', 2 ** 31),
    };
  }

  const multi = child(node, 'multiInstanceLoopCharacteristics');
  if (!multi) return undefined;
  const zeebe = extension(multi, 'zeebe:loopCharacteristics');
  const variable = (name: string): string | undefined => {
    const reference = textOf(child(multi, name));
    return references.label(reference) ?? reference;
  };
  const itemName = (name: string): string | undefined => attribute(child(multi, name), 'name');
  const collection = attribute(zeebe, 'outputCollection') ?? variable('loopDataOutputRef');
  const element = attribute(zeebe, 'outputElement') ?? itemName('outputDataItem');
  const item = attribute(zeebe, 'inputElement') ?? attribute(multi, 'camunda:elementVariable');
  return {
    kind: 'multiInstance',
    concurrency: flag(multi, 'isSequential')
      ? 1
      : (count(multi, 'waybill:concurrency', MAX_CONCURRENCY) ?? DEFAULT_CONCURRENCY),
    collection:
      attribute(zeebe, 'inputCollection') ?? attribute(multi, 'camunda:collection') ?? variable('loopDataInputRef'),
    cardinality: textOf(child(multi, 'loopCardinality')),
    item: oneLine(item ?? itemName('inputDataItem') ?? 'item'),
    output: collection && element ? { collection: oneLine(collection), element } : undefined,
    completion: textOf(child(multi, 'completionCondition')),
  };
}
