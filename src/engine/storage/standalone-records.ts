import type { Call } from '../call.js';
import type { Store } from './store.js';

export function standaloneTables(table: string): string {
  return `
    CREATE TABLE ${table} (
      key INTEGER PRIMARY KEY AUTOINCREMENT, namespace INTEGER NOT NULL, id TEXT NOT NULL, record TEXT NOT NULL
    );
    CREATE INDEX ${table}_by_id ON ${table} (namespace, id);
  `;
}

/** What clients start without a workflow around it, each as one JSON record. */
export class StandaloneRecords<Item extends { readonly key: number; readonly runId: string }> {
  readonly #watchers = new Map<number, Set<() => void>>();

  constructor(
    private readonly store: Store,
    private readonly table: string,
  ) {}

  byKey(key: number): Item | undefined {
    return this.#select('key = ?', key)[0];
  }

  /** Without `runId`, the newest of that id. */
  find(namespace: number, id: string, runId = ''): Item | undefined {
    const condition = "namespace = ? AND id = ? AND ? IN ('', record ->> 'runId') ORDER BY key DESC LIMIT 1";
    return this.#select(condition, namespace, id, runId)[0];
  }

  someIn(namespace: number, limit: number): Item[] {
    return this.#select('namespace = ? LIMIT ?', namespace, limit);
  }

  /** Reserves a key, whose record `put` must then supply. */
  newKey(namespace: number, id: string): number {
    return Number(this.store.run(`INSERT INTO ${this.table} VALUES (NULL, ?, ?, '')`, namespace, id).lastInsertRowid);
  }

  put(item: Item): void {
    this.store.run(`UPDATE ${this.table} SET record = ? WHERE key = ?`, JSON.stringify(item), item.key);
    this.#tell(item.key);
  }

  remove(key: number): void {
    this.store.run(`DELETE FROM ${this.table} WHERE key = ?`, key);
    this.#tell(key);
  }

  /** Waits until the item is gone or passes `test`, and gives it as it then is. */
  async until(call: Call, key: number, timeoutMs: number, test: (item: Item) => boolean): Promise<Item | undefined> {
    await call.wait<true>(timeoutMs, (deliver) => {
      const watcher = (): void => {
        const item = this.byKey(key);
        if (!item || test(item)) deliver(true);
      };
      const watchers = this.#watchers.get(key) ?? new Set();
      this.#watchers.set(key, watchers.add(watcher));
      watcher();
      return () => {
        if (watchers.delete(watcher) && watchers.size === 0) this.#watchers.delete(key);
      };
    });
    return this.byKey(key);
  }

  #tell(key: number): void {
    for (const watcher of this.#watchers.get(key) ?? []) watcher();
  }

  #select(condition: string, ...values: unknown[]): Item[] {
    const rows = this.store.all<{ record: string }>(`SELECT record FROM ${this.table} WHERE ${condition}`, ...values);
    return rows.map(({ record }) => JSON.parse(record) as Item);
  }
}
