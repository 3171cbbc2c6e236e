import type { Database, Scope } from '../database/index.js';

export interface Delivery {
  workflowId: string;
  outcome: 'STARTED' | 'SIGNALLED' | 'ALREADY_RUNNING' | 'NOT_RUNNING' | 'PENDING' | 'FAILED';
}

/** The parts of a running system that resolvers and routes call. */
export interface Services {
  database: Database;
  /** What the events did to workflows. Without a router, they do nothing. */
  deliveriesOf?: (scope: Scope, eventIds: string[]) => Promise<Delivery[]>;
}
