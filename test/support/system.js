import { randomBytes } from 'node:crypto';
import { inject } from 'vitest';
import { createDatabase } from './postgres.js';
import { startWaybill } from './waybill-process.js';

const realParts = inject('realParts');

/** True when the suite is run by the `distributed` project of vitest.config.js. */
export const IS_DISTRIBUTED = Boolean(realParts);

/**
 * A whole system: `{ url, admin, address, namespace, kill, start, output, close }`. It is embedded, or in the
 * `distributed` project has its own database, stream and namespace on the real PostgreSQL, NATS and Temporal.
 */
export async function startSystem({ args = [], ...options } = {}) {
  if (!realParts) return { ...(await startWaybill({ args, ...options })), namespace: 'default' };
  const { postgresUrl, natsUrl, temporalAddress: address } = realParts;
  const namespace = `test-${randomBytes(6).toString('hex')}`;
  const databaseUrl = await createDatabase(postgresUrl);
  const parts = [
    ['--database-url', databaseUrl],
    ['--nats-url', natsUrl, '--nats-stream', namespace],
    ['--temporal-address', address, '--temporal-namespace', namespace],
  ].flat();
  return { ...(await startWaybill({ args: [...parts, ...args], ...options })), address, namespace, databaseUrl };
}
