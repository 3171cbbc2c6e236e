import type { Store } from '../storage/store.js';
import type { QueueAddress } from './task.js';

export const QUEUE_CONFIG_TABLES = `
  CREATE TABLE queue_configs (
    namespace INTEGER NOT NULL, queue TEXT NOT NULL, type INTEGER NOT NULL, record TEXT NOT NULL,
    PRIMARY KEY (namespace, queue, type)
  ) WITHOUT ROWID;
`;

export interface RateSetting {
  /** Absent once the limit has been lifted. */
  readonly perSecond?: number;
  readonly reason: string;
  readonly identity: string;
  readonly updatedMs: number;
}

/** What operators have set on a queue. */
export interface QueueConfig {
  readonly queueRate?: RateSetting;
  /** For a fairness key of weight 1. */
  readonly keyRate?: RateSetting;
  readonly weights?: readonly (readonly [key: string, weight: number])[];
}

export function readQueueConfig(store: Store, { namespace, name, type }: QueueAddress): QueueConfig {
  const sql = 'SELECT record FROM queue_configs WHERE namespace = ? AND queue = ? AND type = ?';
  const row = store.get<{ record: string }>(sql, namespace, name, type);
  return row ? (JSON.parse(row.record) as QueueConfig) : {};
}

export function writeQueueConfig(store: Store, { namespace, name, type }: QueueAddress, config: QueueConfig): void {
  store.run('INSERT OR REPLACE INTO queue_configs VALUES (?, ?, ?, ?)', namespace, name, type, JSON.stringify(config));
}
