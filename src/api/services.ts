import { type Database, WaybillError } from '../database/index.js';
import type { Destinations } from '../events/index.js';
import type { Namespace, Namespaces } from '../temporal/index.js';

/** The parts of a running system that resolvers and routes call. */
export interface Services {
  database: Database;
  /** Left out, there is no engine and no router: events are stored, and do nothing. */
  namespaces?: Namespaces;
  /** Where webhooks may go. Left out, nowhere. */
  destinations?: Destinations;
}

/** The caller's Temporal namespace. */
export async function namespaceOf({ namespaces }: Services, caller: { namespace: string }): Promise<Namespace> {
  if (!namespaces) throw new WaybillError('UNAVAILABLE', 'This server has no workflow engine.');
  return await namespaces.of(caller);
}
