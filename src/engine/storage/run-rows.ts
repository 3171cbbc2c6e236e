import { Parts } from '../execution/parts.js';
import { emptyParts, type RunHead, type RunParts, type RunState } from '../execution/state.js';
import type { Store } from './store.js';

/** A workflow id's current run is its newest, unless that one has been deleted: then the others are `retired`. */
export const RUN_TABLES = `
  CREATE TABLE runs (
    key INTEGER PRIMARY KEY, namespace INTEGER NOT NULL, workflow_id TEXT NOT NULL,
    retired INTEGER NOT NULL DEFAULT 0, head TEXT NOT NULL
  );
  CREATE INDEX runs_by_id ON runs (namespace, workflow_id);
  CREATE TABLE run_parts (
    run INTEGER NOT NULL, kind TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL,
    PRIMARY KEY (run, kind, key)
  ) WITHOUT ROWID;
`;

export interface Run extends RunState {
  /** What other tables refer to it by. */
  readonly key: number;
  /** The length of its stored parts. */
  partBytes: number;
}

export function newRun(key: number, head: RunHead): Run {
  return { key, head, parts: emptyParts(), waitingUpdates: new Parts(), partBytes: 0 };
}

const KINDS = Object.keys(emptyParts()) as (keyof RunParts)[];

function partsOf(run: Run, kind: keyof RunParts): Parts<unknown, unknown> {
  return run.parts[kind];
}

export function forEachParts(run: Run, visit: (parts: Parts<unknown, unknown>) => void): void {
  for (const kind of KINDS) visit(partsOf(run, kind));
  visit(run.waitingUpdates);
}

export class RunRows {
  constructor(private readonly store: Store) {}

  lastKey(): number {
    return this.store.get<{ key: number | null }>('SELECT max(key) AS key FROM runs')?.key ?? 0;
  }

  currentKey(namespace: number, workflowId: string): number | undefined {
    const sql = 'SELECT key, retired FROM runs WHERE namespace = ? AND workflow_id = ? ORDER BY key DESC LIMIT 1';
    const row = this.store.get<{ key: number; retired: number }>(sql, namespace, workflowId);
    return row?.retired === 0 ? row.key : undefined;
  }

  keysIn(namespace: number, limit: number): number[] {
    const rows = this.store.all<{ key: number }>('SELECT key FROM runs WHERE namespace = ? LIMIT ?', namespace, limit);
    return rows.map(({ key }) => key);
  }

  load(key: number): Run | undefined {
    const row = this.store.get<{ head: string }>('SELECT head FROM runs WHERE key = ?', key);
    if (!row) return undefined;
    const run = newRun(key, JSON.parse(row.head) as RunHead);
    const sql = 'SELECT kind, key, value FROM run_parts WHERE run = ?';
    for (const part of this.store.all<{ kind: keyof RunParts; key: string; value: string }>(sql, key)) {
      partsOf(run, part.kind).load(JSON.parse(part.key), JSON.parse(part.value));
      run.partBytes += part.value.length;
    }
    return run;
  }

  /** Claims the workflow id. The state follows with `save`, before the commit. */
  insert({ key, head }: Run): void {
    const sql = "INSERT INTO runs (key, namespace, workflow_id, head) VALUES (?, ?, ?, '')";
    this.store.run(sql, key, head.namespace, head.workflowId);
  }

  save(run: Run): void {
    this.store.run('UPDATE runs SET head = ? WHERE key = ?', JSON.stringify(run.head), run.key);
    run.waitingUpdates.takeUnsaved();
    for (const kind of KINDS) {
      const parts = partsOf(run, kind);
      for (const [key, stored] of parts.takeUnsaved()) {
        const value = parts.get(key);
        if (value === stored) continue;
        const text = JSON.stringify(value) ?? '';
        run.partBytes += text.length - (JSON.stringify(stored)?.length ?? 0);
        const id = [run.key, kind, JSON.stringify(key)];
        if (text) this.store.run('INSERT OR REPLACE INTO run_parts VALUES (?, ?, ?, ?)', ...id, text);
        else this.store.run('DELETE FROM run_parts WHERE run = ? AND kind = ? AND key = ?', ...id);
      }
    }
  }

  remove({ key, head: { namespace, workflowId } }: Run): void {
    if (this.currentKey(namespace, workflowId) === key) {
      this.store.run('UPDATE runs SET retired = 1 WHERE namespace = ? AND workflow_id = ?', namespace, workflowId);
    }
    this.store.run('DELETE FROM runs WHERE key = ?', key);
    this.store.run('DELETE FROM run_parts WHERE run = ?', key);
  }
}
