import { remembered } from '../collections.js';
import { propertyKey } from './text.js';

export type VariableType = 'boolean' | 'number' | 'string' | 'list' | 'object';

/** What the diagram's expressions show about a variable. */
export class Variable {
  readonly types = new Set<VariableType>();
  readonly fields = new Map<string, Variable>();
  /** The strings that it is compared with. */
  readonly values = new Set<string>();
  private element: Variable | undefined;

  field(name: string): Variable {
    this.types.add('object');
    return remembered(this.fields, name, () => new Variable());
  }

  item(): Variable {
    this.types.add('list');
    return (this.element ??= new Variable());
  }

  typeText(): string {
    const [type, ...others] = this.types;
    // The diagram uses it in ways that no one type allows.
    if (others.length > 0) return 'any';
    if (type === 'list') return `Array<${this.item().typeText()}>`.replace(/^Array<(\w+)>$/, '$1[]');
    if (type === 'object') return `{ ${this.members().join('; ')} }`;
    return type === 'number' ? 'number | string' : (type ?? 'unknown');
  }

  members(): string[] {
    return [...this.fields]
      .sort(([first], [second]) => (first < second ? -1 : 1))
      .map(([name, field]) => `${propertyKey(name)}?: ${field.typeText()}`);
  }
}
