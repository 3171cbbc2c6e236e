import type { Migration } from './columns.js';
import { createOutbox, type OutboxTables } from './outbox.js';

export interface Tables extends OutboxTables {
  migrations: { name: string; appliedAt: string };
}

/** Applied in this order. Databases record the names, so a released migration is never renamed or edited. */
export const migrations: Record<string, Migration> = {
  outbox: createOutbox,
};
