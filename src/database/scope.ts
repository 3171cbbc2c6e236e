import type { Kysely } from 'kysely';
import type { Tables } from './tables.js';

export type DialectName = 'sqlite' | 'postgres';

/** Who is asking. Every row that is read or written for a caller is that of their tenant. */
export interface Caller {
  tenantId: string;
  /** The tenant's Temporal namespace. */
  namespace: string;
  /** The tenant's IANA time zone, in which expiry days end. */
  timeZone: string;
  userId: string;
  name: string;
  roles: string[];
  /** The site whose work they do. Without one, they do that of every site. */
  siteId?: string | null;
  /** The id of the user whose work a worker is booking. */
  onBehalfOf?: string | undefined;
}

/** Somewhere to run queries: the database, or a transaction. Names are camelCase here and snake_case in SQL. */
export interface Queries {
  readonly dialect: DialectName;
  readonly db: Kysely<Tables>;
}

export interface Transaction extends Queries {
  /** Runs `action` once the commit is on disk, and never after a rollback. It must not throw. */
  afterCommit(action: () => void): void;
  /** Holds the named lock, against every process, until the transaction ends. */
  lock(name: string): Promise<void>;
  /** After the commit, wakes the channel's listeners in every process. See `Database.listen`. */
  notify(channel: string, payload: string): void;
}

/** What a function needs in order to read for a caller. */
export interface TenantScope extends Queries {
  readonly caller: Caller;
}

/** What a function needs in order to write for a caller: a transaction that is the tenant's only writer. */
export interface Change extends TenantScope, Transaction {
  /** When the change happened, as ISO text. */
  readonly time: string;
  /** The events that it has raised so far. */
  readonly eventIds: string[];
  /** What is still to be handled before it commits. See follow-ups.ts. */
  readonly followUps: Map<
    number,
    { values: Set<unknown>; handlers: ((change: Change, values: unknown[]) => Promise<void>)[] }
  >;
}
