import type { FieldMap } from '@pothos/core';
import { z } from 'zod';
import type { ApiType, ComputedFields, Field, ObjectType } from '../../../warehouse/index.js';
import { builder, type SchemaTypes } from '../builder.js';
import type { Ref } from '../connections.js';
import { EntityInterface } from '../entities.js';
import { enumType, fieldsOf } from '../zod-types.js';

// The warehouse has checked each declaration against its TypeScript type, so Pothos is given them without one.

type FieldBuilder = PothosSchemaTypes.ObjectFieldBuilder<SchemaTypes, unknown>;

const refs = new Map<ObjectType<never>, Ref<unknown>>();

export function outputType(type: ApiType): Ref<unknown> {
  if (typeof type === 'string') return type as never;
  if (Array.isArray(type)) return [outputType(type[0])] as never;
  return type instanceof z.ZodEnum ? (enumType(type) as never) : objectRef(type);
}

export function fieldOptions(declared: ApiType | Field): Field<Ref<unknown>> {
  const isField = typeof declared === 'object' && !(declared instanceof z.ZodEnum) && 'nullable' in declared;
  const field = isField ? declared : { type: declared, nullable: false, description: undefined };
  return { ...field, type: outputType(field.type) };
}

export function computedFields(t: FieldBuilder, fields: ComputedFields<never>): FieldMap {
  return Object.fromEntries(
    Object.entries(fields).map(([name, { field, args, resolve }]) => [
      name,
      t.field({
        ...fieldOptions(field),
        args: fieldsOf(args, t.arg as never),
        resolve: (parent, sent, context) => resolve(parent as never, context, sent),
      }),
    ]),
  );
}

/** The GraphQL type of a declaration, made when it is first asked for. */
export function objectRef<Shape = unknown>(type: ObjectType<NoInfer<Shape>> | ObjectType<never>): Ref<Shape> {
  if (!refs.has(type)) {
    const ref = builder.objectRef<unknown>(type.name);
    // Known before its fields are made, since they may refer to it.
    refs.set(type, ref);
    const exposed = (t: FieldBuilder): FieldMap =>
      Object.fromEntries(
        Object.entries(type.fields).map(([name, field]) => [
          name,
          t.field({ ...fieldOptions(field), resolve: (parent) => (parent as Record<string, unknown>)[name] }),
        ]),
      );
    ref.implement({
      description: type.description,
      interfaces: (type.entity ? [EntityInterface] : []) as never,
      fields: (t) => ({ ...exposed(t), ...computedFields(t, type.computed()) }),
    });
  }
  return refs.get(type) as Ref<Shape>;
}
