import { requiredId } from '../protocol/checks.js';
import { ValueType } from '../protocol/enums.js';
import { invalidArgument } from '../protocol/errors.js';
import type { enums } from '../protocol/proto.js';
import type { Namespace } from '../storage/namespaces.js';
import { SYSTEM_ATTRIBUTES } from './search-attributes.js';

const MAX_CUSTOM_ATTRIBUTES = 1000;
const RESERVED = ['NamespaceId', 'Memo', 'MemoEncoding', 'VisibilityTaskKey', '__proto__'];

/** As on Temporal, a name that the namespace already has keeps its type, and is no error. */
export function withAttributesAdded(namespace: Namespace, added: Record<string, enums.IndexedValueType>): Namespace {
  for (const [name, type] of Object.entries(added)) {
    requiredId(name, 'Search attribute name');
    if (Object.hasOwn(SYSTEM_ATTRIBUTES, name) || RESERVED.includes(name) || name.startsWith('Temporal')) {
      throw invalidArgument(`Search attribute ${name} is reserved by system.`);
    }
    if (!type || !Object.values(ValueType).includes(type)) {
      throw invalidArgument(`Unknown search attribute type: ${type}.`);
    }
  }
  const searchAttributes = { ...added, ...namespace.searchAttributes };
  if (Object.keys(searchAttributes).length > MAX_CUSTOM_ATTRIBUTES) {
    throw invalidArgument(`Unable to create search attributes: cannot have more than ${MAX_CUSTOM_ATTRIBUTES}.`);
  }
  return { ...namespace, searchAttributes };
}

/** Runs keep their values, which show again if the attribute comes back with the same type. */
export function withAttributesRemoved(namespace: Namespace, names: string[]): Namespace {
  const system = names.find((name) => Object.hasOwn(SYSTEM_ATTRIBUTES, name));
  if (system) throw invalidArgument(`Unable to remove non-custom search attributes: ${system}.`);
  const kept = Object.entries(namespace.searchAttributes).filter(([name]) => !names.includes(name));
  return { ...namespace, searchAttributes: Object.fromEntries(kept) };
}
