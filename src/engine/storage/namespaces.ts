import { toAny } from '../protocol/codec.js';
import { NamespaceState } from '../protocol/enums.js';
import { Code, invalidArgument, ServiceError } from '../protocol/errors.js';
import { errordetails, type enums } from '../protocol/proto.js';
import type { Store } from './store.js';

export const NAMESPACE_TABLES = `
  CREATE TABLE namespaces (key INTEGER PRIMARY KEY AUTOINCREMENT, record TEXT NOT NULL);
`;

export interface Namespace {
  /** What other tables refer to it by. Never used twice. */
  readonly key: number;
  readonly id: string;
  readonly name: string;
  readonly state: enums.NamespaceState;
  readonly description: string;
  readonly ownerEmail: string;
  readonly data: Readonly<Record<string, string>>;
  readonly retentionMs: number;
  /** The custom search attributes. */
  readonly searchAttributes: Readonly<Record<string, enums.IndexedValueType>>;
}

/** The namespaces, which are few and are all kept in memory. */
export class Namespaces {
  readonly #byKey = new Map<number, Namespace>();
  readonly #byName = new Map<string, Namespace>();
  readonly #purgers: ((namespace: Namespace) => boolean | void)[] = [];

  constructor(private readonly store: Store) {
    this.#load();
    store.onRollback(() => this.#load());
  }

  /** Those being deleted too. */
  all(): Namespace[] {
    return [...this.#byKey.values()];
  }

  find(name: string): Namespace | undefined {
    return this.#byName.get(name);
  }

  byKey(key: number): Namespace | undefined {
    return this.#byKey.get(key);
  }

  /** The namespace that a request names. */
  require(name: string | null | undefined): Namespace {
    if (!name) throw invalidArgument('Namespace is not set on request.');
    const namespace = this.find(name);
    if (namespace && namespace.state !== NamespaceState.DELETED) return namespace;
    throw namespaceNotFound(name);
  }

  create(fields: Omit<Namespace, 'key'>): Namespace {
    const { lastInsertRowid } = this.store.run('INSERT INTO namespaces (record) VALUES (?)', JSON.stringify(fields));
    this.#load();
    return { ...fields, key: Number(lastInsertRowid) };
  }

  update({ key, ...fields }: Namespace): void {
    this.store.run('UPDATE namespaces SET record = ? WHERE key = ?', JSON.stringify(fields), key);
    this.#load();
  }

  /** `purge` removes a part's data of a deleted namespace. If it returns true there is more, and it is called again. */
  onPurge(purge: (namespace: Namespace) => boolean | void): void {
    this.#purgers.push(purge);
  }

  /** One bounded round of removing a deleted namespace. Returns whether another is needed. */
  purge(namespace: Namespace): boolean {
    if (this.#purgers.some((purge) => purge(namespace) === true)) return true;
    this.store.run('DELETE FROM namespaces WHERE key = ?', namespace.key);
    this.#load();
    return false;
  }

  #load(): void {
    this.#byKey.clear();
    this.#byName.clear();
    for (const { key, record } of this.store.all<{ key: number; record: string }>('SELECT * FROM namespaces')) {
      const namespace = { ...(JSON.parse(record) as Omit<Namespace, 'key'>), key };
      this.#byKey.set(key, namespace);
      this.#byName.set(namespace.name, namespace);
    }
  }
}

export function namespaceNotFound(namespace: string): ServiceError {
  const detail = toAny(errordetails.NamespaceNotFoundFailure, { namespace });
  return new ServiceError(Code.NOT_FOUND, `Namespace ${namespace} is not found.`, detail);
}
