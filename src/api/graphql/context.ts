import DataLoader from 'dataloader';
import type { FastifyRequest } from 'fastify';
import type { Session } from '../../access/index.js';
import { type Entity, type EntityView, findEntities, type TenantScope } from '../../database/index.js';
import type { Loader } from '../../warehouse/index.js';
import type { Services } from '../services.js';

/** What resolvers get. It is a TenantScope, so it can be passed to any function that reads for the caller. */
export class Context implements Loader {
  readonly services: Services;
  readonly dialect: TenantScope['dialect'];
  readonly db: TenantScope['db'];
  /** How many of the request's mutations have begun. */
  mutationCount = 0;
  readonly #loaders = new Map<string, DataLoader<string, unknown>>();

  constructor(
    readonly request: FastifyRequest,
    readonly caller: Session,
    /** Aborted when the caller goes away; for a subscription, also when the server closes or their token ends. */
    readonly signal: AbortSignal,
  ) {
    this.services = request.server.services;
    this.dialect = this.services.database.dialect;
    this.db = this.services.database.db;
  }

  /** Nothing is cached, so a request's second mutation and a subscription's second event see what is current. */
  batch<Value>(name: string, key: string, loadMany: (keys: readonly string[]) => Promise<Value[]>): Promise<Value> {
    const loader = this.#loaders.get(name) ?? new DataLoader<string, unknown>(loadMany, { cache: false });
    this.#loaders.set(name, loader);
    return loader.load(key) as Promise<Value>;
  }

  async load<View extends EntityView>(entity: Entity<View>, id: string | null): Promise<View | null> {
    if (id === null) return null;
    return await this.batch(entity.name, id, async (ids) => {
      const views = await findEntities(this, entity, 'id', ids, { includeDeleted: true });
      const byId = new Map(views.map((view) => [view.id, view]));
      return ids.map((wanted) => byId.get(wanted) ?? null);
    });
  }

  loadReferring<View extends EntityView>(
    entity: Entity<View>,
    column: keyof View & string,
    id: string,
  ): Promise<View[]> {
    return this.batch(`${entity.name} by ${column}`, id, async (ids) => {
      const groups = new Map<unknown, View[]>(ids.map((wanted) => [wanted, []]));
      for (const view of await findEntities(this, entity, column, ids)) groups.get(view[column])!.push(view);
      return ids.map((wanted) => groups.get(wanted)!);
    });
  }
}
