import type { Generated } from 'kysely';

/** What every entity's row has. `createdBy`, `updatedBy` and `deletedBy` are callers' ids. */
export interface EntityColumns {
  id: string;
  tenantId: string;
  version: number;
  createdAt: string;
  createdBy: string;
  updatedAt: string;
  updatedBy: string;
  deletedAt: string | null;
  deletedBy: string | null;
  dataType: string | null;
  data: string | null;
}

/**
 * The row type of every table. Those here serve all domains: migrations, custom data, idempotency and the outbox. Each
 * domain adds its own in a `tables.ts` of its folder, with `declare module`.
 */
export interface Tables {
  migrations: { name: string; appliedAt: string };
  dataTypes: EntityColumns & {
    name: string;
    entity: string;
    description: string | null;
    schema: string;
    uniquePaths: string;
    isDefault: number;
  };
  /** One row for each value that a data type declares unique. Its primary key is what enforces that. */
  uniqueValues: { dataTypeId: string; path: string; valueHash: string; entityId: string };
  idempotencyKeys: { tenantId: string; keyHash: string; requestHash: string; reply: string; createdAt: string };
  outbox: {
    /** Within a tenant, the order of commits. */
    sequence: Generated<number>;
    id: string;
    tenantId: string;
    type: string;
    entityId: string | null;
    actor: string;
    before: string | null;
    after: string | null;
    time: string;
    /**
     * 1 for an event that records a change to data, and 0 for a mere notification. The two are kept for different
     * times.
     */
    isHistory: number;
    /** The W3C trace headers of what raised the event, as a JSON object. Null while tracing is off. */
    traceContext: string | null;
    /** Null until the router has taken the event. */
    routedAt: string | null;
  };
}
