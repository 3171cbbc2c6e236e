import { type Migration, primaryKey, required } from './columns.js';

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

export const createLoad: Migration = async ({ db: { schema }, text }) => {
  await schema
    .createTable('loadRuns')
    .addColumn('id', text, primaryKey)
    .addColumn('plan', text, required)
    .addColumn('startedAt', text, required)
    .addColumn('startedBy', text, required)
    .addColumn('stoppedAt', text)
    .addColumn('endedAt', text)
    .addColumn('accepted', 'integer', required)
    .addColumn('started', 'integer', required)
    .addColumn('samples', text, required)
    .addColumn('tally', text)
    .addColumn('problem', text)
    .addColumn('leaseHash', text)
    .addColumn('leaseEndsAt', text)
    .execute();
  await schema
    .createTable('loadEffects')
    .addColumn('runId', text, required)
    .addColumn('orderNumber', 'integer', required)
    .addColumn('effect', text, required)
    .addColumn('key', text, required)
    .addColumn('calls', 'integer', required)
    .addPrimaryKeyConstraint('loadEffectsKey', ['runId', 'effect', 'orderNumber', 'key'])
    .execute();
};
