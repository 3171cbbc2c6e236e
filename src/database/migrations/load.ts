import { type Migration, primaryKey, required } from './columns.js';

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
