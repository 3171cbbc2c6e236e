import type { Call } from '../call.js';
import type { NexusCall } from '../execution/nexus-calls.js';
import type { Packed } from '../protocol/codec.js';
import type { api, enums } from '../protocol/proto.js';
import type { Store } from '../storage/store.js';

export const OPERATION_TABLES = `
  CREATE TABLE nexus_operations (
    key INTEGER PRIMARY KEY AUTOINCREMENT, namespace INTEGER NOT NULL, operation_id TEXT NOT NULL, record TEXT NOT NULL
  );
  CREATE INDEX nexus_operations_by_id ON nexus_operations (namespace, operation_id);
`;

/** A Nexus operation that a client started, with no workflow around it. */
export interface Operation {
  readonly key: number;
  readonly namespace: number;
  readonly id: string;
  readonly runId: string;
  readonly start: Packed<api.IStartNexusOperationExecutionRequest>;
  readonly call: NexusCall;
  readonly status: enums.NexusOperationExecutionStatus;
  readonly transitions: number;
  readonly cancelReason?: string;
  readonly closeMs?: number;
  /** The handler's links, and the result or the failure. */
  readonly answer?: Packed<api.IDescribeNexusOperationExecutionResponse>;
}

export class OperationRecords {
  readonly #watchers = new Map<number, Set<() => void>>();

  constructor(private readonly store: Store) {}

  byKey(key: number): Operation | undefined {
    return this.#select('key = ?', key)[0];
  }

  /** Without `runId`, the newest of that id. */
  find(namespace: number, id: string, runId = ''): Operation | undefined {
    const condition = "namespace = ? AND operation_id = ? AND ? IN ('', record ->> 'runId') ORDER BY key DESC LIMIT 1";
    return this.#select(condition, namespace, id, runId)[0];
  }

  someIn(namespace: number, limit: number): Operation[] {
    return this.#select('namespace = ? LIMIT ?', namespace, limit);
  }

  /** Reserves a key, whose record `put` must then supply. */
  newKey(namespace: number, id: string): number {
    return Number(
      this.store.run("INSERT INTO nexus_operations VALUES (NULL, ?, ?, '')", namespace, id).lastInsertRowid,
    );
  }

  put(operation: Operation): void {
    this.store.run('UPDATE nexus_operations SET record = ? WHERE key = ?', JSON.stringify(operation), operation.key);
    this.#tell(operation.key);
  }

  remove(key: number): void {
    this.store.run('DELETE FROM nexus_operations WHERE key = ?', key);
    this.#tell(key);
  }

  /** Waits until the operation is gone or passes `test`, and gives it as it then is. */
  async until(
    call: Call,
    key: number,
    timeoutMs: number,
    test: (operation: Operation) => boolean,
  ): Promise<Operation | undefined> {
    await call.wait<true>(timeoutMs, (deliver) => {
      const watcher = (): void => {
        const operation = this.byKey(key);
        if (!operation || test(operation)) deliver(true);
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

  #select(condition: string, ...values: unknown[]): Operation[] {
    const rows = this.store.all<{ record: string }>(
      `SELECT record FROM nexus_operations WHERE ${condition}`,
      ...values,
    );
    return rows.map(({ record }) => JSON.parse(record) as Operation);
  }
}
