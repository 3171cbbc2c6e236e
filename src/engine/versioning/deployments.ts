import type { Foundation } from '../foundation.js';
import type { QueueAddress } from '../matching/task.js';
import { encode } from '../protocol/codec.js';
import { deployment as messages } from '../protocol/proto.js';
import { findVersion, hasQueue, type Deployment } from './deployment.js';
import { UNVERSIONED } from './version.js';

export const DEPLOYMENT_TABLES = `
  CREATE TABLE deployments (
    namespace INTEGER NOT NULL, name TEXT NOT NULL, record TEXT NOT NULL, PRIMARY KEY (namespace, name)
  );
  CREATE TABLE version_metadata (
    namespace INTEGER NOT NULL, version TEXT NOT NULL, metadata BLOB NOT NULL, PRIMARY KEY (namespace, version)
  );
`;

/** What the deployments say about one task queue. */
export interface QueueRouting {
  /** The versions whose workers have polled it. */
  readonly versions: ReadonlySet<string>;
  readonly current: string;
  readonly ramping?: string;
  readonly percentage: number;
  readonly revision: number;
  readonly updatedMs?: number;
}

const NO_ROUTING: QueueRouting = { versions: new Set(), current: UNVERSIONED, percentage: 0, revision: 0 };

interface Loaded {
  readonly byName: Map<string, Deployment>;
  /** Has an entry for each queue that any version has polled, filled in when first asked for. */
  readonly byQueue: Map<string, QueueRouting | undefined>;
}

/** The stored Worker Deployments. Those of a namespace in use are kept in memory, since every task consults them. */
export class Deployments {
  readonly #loaded = new Map<number, Loaded>();

  constructor(private readonly foundation: Foundation) {
    const { store, namespaces } = foundation;
    store.onRollback(() => this.#loaded.clear());
    namespaces.onPurge(({ key }) => {
      store.run('DELETE FROM deployments WHERE namespace = ?', key);
      store.run('DELETE FROM version_metadata WHERE namespace = ?', key);
      this.#loaded.delete(key);
    });
  }

  /** A copy, which the caller may change and then `save`. */
  find(namespace: number, name: string): Deployment | undefined {
    return structuredClone(this.#load(namespace).byName.get(name));
  }

  /** In the order of their names. */
  names(namespace: number): string[] {
    return [...this.#load(namespace).byName.keys()].sort();
  }

  save(namespace: number, deployment: Deployment): void {
    const { store } = this.foundation;
    const { byName } = this.#load(namespace);
    for (const { version } of byName.get(deployment.name)?.versions ?? []) {
      if (findVersion(deployment, version)) continue;
      store.run('DELETE FROM version_metadata WHERE namespace = ? AND version = ?', namespace, version);
    }
    store.run(
      'INSERT OR REPLACE INTO deployments VALUES (?, ?, ?)',
      namespace,
      deployment.name,
      JSON.stringify(deployment),
    );
    this.#loaded.set(namespace, indexed(byName.set(deployment.name, structuredClone(deployment))));
  }

  delete(namespace: number, name: string): void {
    this.foundation.store.run('DELETE FROM deployments WHERE namespace = ? AND name = ?', namespace, name);
    this.#loaded.delete(namespace);
  }

  metadata(namespace: number, version: string): messages.IVersionMetadata | undefined {
    const sql = 'SELECT metadata FROM version_metadata WHERE namespace = ? AND version = ?';
    const row = this.foundation.store.get<{ metadata: Buffer }>(sql, namespace, version);
    return row && messages.VersionMetadata.decode(row.metadata);
  }

  saveMetadata(namespace: number, version: string, metadata: messages.IVersionMetadata): void {
    const sql = 'INSERT OR REPLACE INTO version_metadata VALUES (?, ?, ?)';
    this.foundation.store.run(sql, namespace, version, encode(messages.VersionMetadata, metadata));
  }

  routing(queue: QueueAddress): QueueRouting {
    const { byName, byQueue } = this.#load(queue.namespace);
    if (byQueue.size === 0) return NO_ROUTING;
    const key = `${queue.type} ${queue.name}`;
    if (!byQueue.has(key)) return NO_ROUTING;
    const routing = byQueue.get(key) ?? routingOf(queue, [...byName.values()]);
    byQueue.set(key, routing);
    return routing;
  }

  #load(namespace: number): Loaded {
    let loaded = this.#loaded.get(namespace);
    if (!loaded) {
      const sql = 'SELECT name, record FROM deployments WHERE namespace = ?';
      const rows = this.foundation.store.all<{ name: string; record: string }>(sql, namespace);
      loaded = indexed(new Map(rows.map(({ name, record }) => [name, JSON.parse(record) as Deployment])));
      this.#loaded.set(namespace, loaded);
    }
    return loaded;
  }
}

function indexed(byName: Map<string, Deployment>): Loaded {
  const queues = [...byName.values()].flatMap(({ versions }) => versions.flatMap((version) => version.queues));
  return { byName, byQueue: new Map(queues.map(({ type, name }) => [`${type} ${name}`, undefined])) };
}

/** A queue can move between deployments: the one whose routing changed last decides. */
function routingOf(queue: QueueAddress, deployments: Deployment[]): QueueRouting {
  const members = deployments.flatMap(({ versions }) => versions.filter((version) => hasQueue(version, queue)));
  const versions = new Set(members.map(({ version }) => version));
  const latest = (timeOf: (deployment: Deployment) => number | undefined, candidates: Deployment[]) =>
    candidates.sort((a, b) => (timeOf(a) ?? 0) - (timeOf(b) ?? 0)).at(-1);
  const leader = latest(
    ({ currentMs }) => currentMs,
    deployments.filter(({ current }) => versions.has(current)),
  );
  const ramper = latest(
    ({ percentageMs }) => percentageMs,
    deployments.filter(({ current, ramping }) => versions.has((ramping === UNVERSIONED ? current : ramping) ?? '')),
  );
  return {
    versions,
    current: leader?.current ?? UNVERSIONED,
    ramping: ramper?.ramping,
    percentage: ramper?.percentage ?? 0,
    revision: Math.max(leader?.revision ?? 0, ramper?.revision ?? 0),
    updatedMs: Math.max(leader?.currentMs ?? 0, ramper?.percentageMs ?? 0) || undefined,
  };
}
