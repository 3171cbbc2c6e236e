import { pack, unpack, type Packed } from '../protocol/codec.js';
import { common, type nexus } from '../protocol/proto.js';
import { long, timestamp } from '../protocol/scalars.js';
import type { Store } from '../storage/store.js';

export const ENDPOINT_TABLES = `
  CREATE TABLE nexus_endpoints (id TEXT PRIMARY KEY, name TEXT NOT NULL UNIQUE, record TEXT NOT NULL);
`;

/** A name that callers in any namespace use for a task queue in one. */
export interface Endpoint {
  readonly id: string;
  readonly name: string;
  readonly version: number;
  /** The target namespace's key. */
  readonly namespace: number;
  readonly taskQueue: string;
  readonly description?: Packed<common.IPayload>;
  readonly createdMs: number;
  readonly changedMs?: number;
}

export class Endpoints {
  constructor(private readonly store: Store) {}

  byId(id: string): Endpoint | undefined {
    return this.#select('id = ?', id)[0];
  }

  byName(name: string): Endpoint | undefined {
    return this.#select('name = ?', name)[0];
  }

  after(id: string, limit: number): Endpoint[] {
    return this.#select('id > ? ORDER BY id LIMIT ?', id, limit);
  }

  targeting(namespace: number): Endpoint | undefined {
    return this.#select("record ->> 'namespace' = ? LIMIT 1", namespace)[0];
  }

  put(endpoint: Endpoint): void {
    this.store.run(
      'INSERT OR REPLACE INTO nexus_endpoints VALUES (?, ?, ?)',
      endpoint.id,
      endpoint.name,
      JSON.stringify(endpoint),
    );
  }

  remove(id: string): void {
    this.store.run('DELETE FROM nexus_endpoints WHERE id = ?', id);
  }

  #select(condition: string, ...values: unknown[]): Endpoint[] {
    const rows = this.store.all<{ record: string }>(`SELECT record FROM nexus_endpoints WHERE ${condition}`, ...values);
    return rows.map(({ record }) => JSON.parse(record) as Endpoint);
  }
}

export function packDescription(description: common.IPayload | null | undefined): Endpoint['description'] {
  return pack(common.Payload, description);
}

export function endpointMessage(endpoint: Endpoint, namespace: string): nexus.IEndpoint {
  const { id, name, taskQueue } = endpoint;
  return {
    id,
    version: long(endpoint.version),
    spec: {
      name,
      description: unpack(common.Payload, endpoint.description),
      target: { worker: { namespace, taskQueue } },
    },
    createdTime: timestamp(endpoint.createdMs),
    lastModifiedTime: timestamp(endpoint.changedMs),
    urlPrefix: `/nexus/endpoints/${id}/services`,
  };
}
