import type { z } from 'zod';
import type { Access } from '../../access/index.js';
import {
  deleteEntity,
  type Entity,
  type EntityView,
  findEntities,
  idInput,
  restoreEntity,
} from '../../database/index.js';
import { byId, type Mutation } from '../../warehouse/index.js';
import { builder } from './builder.js';
import { listQuery, type Ref } from './connections.js';
import { mutation, query } from './operations.js';
import { resultType } from './results.js';

export const EntityInterface = builder.interfaceRef<EntityView>('Entity').implement({
  description: 'Something that is created, updated and softly deleted. The `...By` fields are ids of users.',
  fields: (t) => ({
    id: t.exposeID('id'),
    version: t.exposeInt('version', { description: 'Counts the changes, from 1.' }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
    createdBy: t.exposeID('createdBy'),
    updatedAt: t.expose('updatedAt', { type: 'DateTime' }),
    updatedBy: t.exposeID('updatedBy'),
    deletedAt: t.expose('deletedAt', { type: 'DateTime', nullable: true }),
    deletedBy: t.exposeID('deletedBy', { nullable: true }),
    dataType: t.exposeString('dataType', { nullable: true }),
    data: t.field({ type: 'JSON', nullable: true, resolve: (view) => view.data }),
  }),
});

/** Declares mutations whose value is the `field` of the type `result`. */
export function declareMutations(
  mutations: Record<string, Mutation<unknown>>,
  { access, result, field }: { access: Access; result: Ref<Record<string, unknown>>; field: string },
): void {
  for (const [name, { description, args, run }] of Object.entries(mutations)) {
    mutation(name, {
      access,
      description,
      args,
      type: result,
      change: async (change, given) => ({ [field]: await run(change, given) }),
    });
  }
}

/** Declares the operations of one entity. Each of its mutations returns `<Name>Result`. */
export class EntityOperations<View extends EntityView> {
  readonly #key: string;
  readonly #result: Ref<Record<string, unknown>>;
  readonly #access: Access;

  /** Declares the list, `delete<Name>` and `restore<Name>`. */
  constructor(
    private readonly entity: Entity<View>,
    private readonly type: Ref<View>,
    { list, writeAccess = 'writer' }: { list: string; writeAccess?: Access },
  ) {
    const { name } = entity;
    this.#key = name[0]!.toLowerCase() + name.slice(1);
    this.#result = resultType<Record<string, unknown>>(`${name}Result`, { [this.#key]: type as Ref<unknown> });
    this.#access = writeAccess;
    listQuery(list, entity, type);
    this.mutations({
      [`delete${name}`]: byId((change, id) => deleteEntity(change, entity, id)),
      [`restore${name}`]: byId((change, id) => restoreEntity(change, entity, id)),
    });
  }

  /** Declares the query for one, by its id or by another unique column. */
  findBy(column: string, schema: z.ZodType<string> = idInput): this {
    query(this.#key, {
      access: 'reader',
      args: { [column]: schema },
      type: this.type as Ref<unknown>,
      nullable: true,
      resolve: async (context, args) => (await findEntities(context, this.entity, column, [args[column]!]))[0],
    });
    return this;
  }

  mutations(mutations: Record<string, Mutation<View>>): this {
    declareMutations(mutations, { access: this.#access, result: this.#result, field: this.#key });
    return this;
  }
}
