import { startNats } from './nats.js';
import { startPostgres } from './postgres.js';
import { startRealTemporal } from './temporal.js';

/** Starts the three real parts that `startSystem` uses in every suite of the `distributed` project. */
export default async function setup(project) {
  const [postgres, nats, temporal] = await Promise.all([startPostgres(), startNats(), startRealTemporal()]);
  project.provide('realParts', { postgresUrl: postgres.url, natsUrl: nats.url, temporalAddress: temporal.address });
  return () => Promise.all([postgres.close(), nats.close(), temporal.close()]);
}
