import type { Foundation } from '../foundation.js';
import { NO_RULES, type Rules } from './rules.js';

export const RULE_TABLES = `
  CREATE TABLE build_rules (
    namespace INTEGER NOT NULL, queue TEXT NOT NULL, record TEXT NOT NULL, PRIMARY KEY (namespace, queue)
  );
`;

const MAX_QUEUES_CACHED = 1000;

/** The stored build-id rules of each task queue. Workflow, activity and Nexus tasks share them. */
export class RuleStore {
  readonly #cache = new Map<string, Rules>();

  constructor(private readonly foundation: Foundation) {
    const { store, namespaces } = foundation;
    store.onRollback(() => this.#cache.clear());
    namespaces.onPurge(({ key }) => void store.run('DELETE FROM build_rules WHERE namespace = ?', key));
  }

  of(namespace: number, queue: string): Rules {
    const key = `${namespace} ${queue}`;
    let rules = this.#cache.get(key);
    if (!rules) {
      const sql = 'SELECT record FROM build_rules WHERE namespace = ? AND queue = ?';
      const row = this.foundation.store.get<{ record: string }>(sql, namespace, queue);
      if (this.#cache.size >= MAX_QUEUES_CACHED) this.#cache.clear();
      this.#cache.set(key, (rules = row ? (JSON.parse(row.record) as Rules) : NO_RULES));
    }
    return rules;
  }

  save(namespace: number, queue: string, rules: Rules): void {
    const sql = 'INSERT OR REPLACE INTO build_rules VALUES (?, ?, ?)';
    this.foundation.store.run(sql, namespace, queue, JSON.stringify(rules));
    this.#cache.delete(`${namespace} ${queue}`);
  }
}
