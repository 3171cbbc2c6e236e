import { closure } from '../collections.js';
import type { Findings } from '../findings.js';
import { attribute, describe, oneLine, type XmlElement } from './xml.js';

/** Finds BPMN elements by id. */
export class References {
  private readonly byId = new Map<string, XmlElement>();

  constructor(root: XmlElement, findings: Findings) {
    const inModel = ({ name }: XmlElement): boolean => !name.includes(':') && name !== 'extensionElements';
    for (const element of closure([root], ({ children }) => children.filter(inModel))) {
      const id = oneLine(attribute(element, 'id') ?? '');
      const other = this.byId.get(id);
      // Tools repeat the ids of parts that nothing refers to, such as data associations, and that does no harm.
      if (other && [element, other].every(({ name }) => /(task|event|gateway|process|activity|flow)$/i.test(name))) {
        findings.error('invalid', describe(element), `Its id is also used on line ${other.line}.`);
      }
      if (id && !other) this.byId.set(id, element);
    }
  }

  /** A reference may be a qualified name, such as `tns:Order`. */
  id(reference: string | undefined): string {
    const id = oneLine(reference ?? '');
    return this.byId.has(id) ? id : id.replace(/^[^:]*:/, '');
  }

  element(reference: string | undefined): XmlElement | undefined {
    return reference === undefined ? undefined : this.byId.get(this.id(reference));
  }

  label(reference: string | undefined): string | undefined {
    return oneLine(attribute(this.element(reference), 'name') ?? '') || undefined;
  }
}
