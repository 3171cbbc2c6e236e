// How a subject describes what callers see of it. This is data: src/api/graphql/warehouse turns it into GraphQL.
import type { z } from 'zod';
import { type User, users } from '../../access/index.js';
import type { Entity, EntityView, TenantScope } from '../../database/index.js';

type TextType = 'ID' | 'String' | 'Date' | 'DateTime' | 'Quantity';
type Scalars = Record<TextType, string> & { Int: number; Float: number; Boolean: boolean; JSON: unknown };

/** Any type: a scalar's name, a zod enum with a title, an object type, or one of those in brackets for a list. */
export type ApiType = keyof Scalars | z.ZodEnum | ObjectType<never> | [ApiType];

/** The types that can stand for a TypeScript value. */
export type TypeFor<Value> = [Value] extends [string]
  ? TextType | z.ZodEnum
  : [Value] extends [number]
    ? 'Int' | 'Float'
    : [Value] extends [boolean]
      ? 'Boolean'
      : [Value] extends [(infer Element)[]]
        ? [TypeFor<Element>]
        : ObjectType<Value> | 'JSON';

export interface Field<Type = ApiType, Nullable extends boolean = boolean> {
  type: Type;
  nullable: Nullable;
  description: string | undefined;
}

/** A value that can be missing must be declared with `orNull`. */
export type FieldFor<Value> = [Value] extends [NonNullable<Value>]
  ? TypeFor<Value> | Field<TypeFor<Value>>
  : Field<TypeFor<NonNullable<Value>>, true>;

/** The value that a resolver must give for a declared type. */
export type ValueOf<Declared> =
  Declared extends Field<infer Type, infer Nullable>
    ? ValueOf<Type> | (Nullable extends true ? null | undefined : never)
    : Declared extends [infer Element]
      ? ValueOf<Element>[]
      : Declared extends ObjectType<infer Shape>
        ? Shape
        : Declared extends keyof Scalars
          ? Scalars[Declared]
          : z.output<Declared>;

export function described<const Type extends ApiType>(type: Type, description: string): Field<Type, false> {
  return { type, nullable: false, description };
}

export function orNull<const Type extends ApiType>(type: Type, description?: string): Field<Type, true> {
  return { type, nullable: true, description };
}

/** Reads for a caller, and joins the look-ups of one request so that a page costs no query for each row. */
export interface Loader extends TenantScope {
  /** Look-ups that share a name become one call of `loadMany`, which answers in the order of its keys. */
  batch<Value>(name: string, key: string, loadMany: (keys: readonly string[]) => Promise<Value[]>): Promise<Value>;
  /** An entity by its id, deleted or not. */
  load<View extends EntityView>(entity: Entity<View>, id: string | null): Promise<View | null>;
  /** The entities whose column refers to an id, oldest first. */
  loadReferring<View extends EntityView>(
    entity: Entity<View>,
    column: keyof View & string,
    id: string,
  ): Promise<View[]>;
}

/** A field that is read only when a caller asks for it. */
export interface ComputedField<Parent> {
  field: ApiType | Field;
  args: z.ZodRawShape;
  resolve: (parent: Parent, loader: Loader, args: Record<string, unknown>) => unknown;
}

export type ComputedFields<Parent> = Record<string, ComputedField<Parent>>;

/** `args` gives the types of the field's arguments. `resolve` gets them as they were sent, and checks their ranges. */
export function computed<Parent, const Declared extends ApiType | Field>(
  field: Declared,
  resolve: (parent: Parent, loader: Loader, args: Record<string, unknown>) => Promise<NoInfer<ValueOf<Declared>>>,
  args: z.ZodRawShape = {},
): ComputedField<Parent> {
  return { field, args, resolve };
}

export interface ObjectType<Shape> {
  name: string;
  description?: string;
  /** Set for an entity, whose type also has the audit fields, custom data and attachments. */
  entity?: Entity<EntityView>;
  fields: Record<string, ApiType | Field>;
  computed: () => ComputedFields<Shape>;
}

interface Declaration<Shape> {
  description?: string;
  /** The properties that callers see as they are. */
  fields: { [Key in keyof Shape]?: FieldFor<Shape[Key]> };
  /** A function, so that a type can refer to itself. */
  computed?: () => ComputedFields<Shape>;
}

export function objectType<Shape>(name: string, declaration: Declaration<Shape>): ObjectType<Shape> {
  return { name, computed: () => ({}), ...declaration, fields: declaration.fields as ObjectType<Shape>['fields'] };
}

export interface EntityType<View extends EntityView> extends ObjectType<View> {
  entity: Entity<View>;
}

export function entityObjectType<View extends EntityView>(
  entity: Entity<View>,
  declaration: NoInfer<Declaration<View>>,
): EntityType<View> {
  return { ...objectType(entity.name, declaration), entity };
}

/** The entity whose id is in the parent's `column`. */
export function reference<View extends EntityView, Column extends string>(
  type: EntityType<View>,
  column: Column,
): ComputedField<Record<NoInfer<Column>, string>> {
  return { field: type, args: {}, resolve: (parent, loader) => loader.load(type.entity, parent[column]) };
}

export function optionalReference<View extends EntityView, Column extends string>(
  type: EntityType<View>,
  column: Column,
): ComputedField<Record<NoInfer<Column>, string | null>> {
  return { field: orNull(type), args: {}, resolve: (parent, loader) => loader.load(type.entity, parent[column]) };
}

/** Fields that one subject adds to another's type. */
export interface TypeExtension {
  type: ObjectType<never>;
  fields: ComputedFields<never>;
}

export function extendType<Shape>(type: ObjectType<Shape>, fields: NoInfer<ComputedFields<Shape>>): TypeExtension {
  return { type, fields };
}

/** For fields that refer to a user. The API adds the user's own fields, with the rest of access. */
export const userType: EntityType<User> = entityObjectType(users, { fields: {} });
