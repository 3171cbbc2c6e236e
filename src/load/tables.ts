import type { Kysely } from 'kysely';
import type { Queries } from '../database/index.js';

/** The scenario's tables share the product's database, but are not among its `Tables`. */
export interface LoadTables {
  loadRuns: {
    id: string;
    /** JSON. */
    plan: string;
    startedAt: string;
    startedBy: string;
    stoppedAt: string | null;
    endedAt: string | null;
    /** Orders up to this number are owed. It is written before their workflows are started. */
    accepted: number;
    /** The engine has acknowledged the workflows up to this number. */
    started: number;
    /** JSON, oldest first. */
    samples: string;
    /** JSON. */
    tally: string | null;
    problem: string | null;
    /** The hash of the secret that the driving process gave its workers. */
    leaseHash: string | null;
    leaseEndsAt: string | null;
  };
  /** What the simulated services have done, in the newest run: one row for each idempotency key. */
  loadEffects: {
    runId: string;
    orderNumber: number;
    effect: string;
    key: string;
    calls: number;
  };
}

export function loadTables({ db }: Queries): Kysely<LoadTables> {
  return db as unknown as Kysely<LoadTables>;
}
