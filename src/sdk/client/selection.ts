import type { FieldArguments } from './schema.generated.js';

/** Marks the schema's object types, which tells them from JSON values. No object has it at run time. */
interface SchemaObject {
  __typename: string;
}

type ElementOf<Value> =
  NonNullable<Value> extends readonly (infer Element)[] ? NonNullable<Element> : NonNullable<Value>;

/** A field that takes arguments gets them under `$args`, beside the fields that are chosen from it. */
type WithArguments<
  Parent extends SchemaObject,
  Field,
> = `${Parent['__typename']}.${Field & string}` extends infer Path extends keyof FieldArguments
  ? { $args?: FieldArguments[Path] }
  : unknown;

type FieldSelections<Parent extends SchemaObject> = {
  [Field in keyof Parent]?: Selection<Parent[Field]> & WithArguments<Parent, Field>;
};

/** Which fields of a value to fetch: `true` for a plain value, and an object of selections for an object. */
export type Selection<Value> = unknown extends Value
  ? true
  : ElementOf<Value> extends SchemaObject
    ? FieldSelections<ElementOf<Value>>
    : true;

/** The schema leaves a JSON field's shape open, so the selection may state it. It is `true` at run time. */
export type JsonSelection<Shape> = true & { jsonShape: Shape };

/** What a selection fetches. */
export type Selected<Value, Chosen> =
  Chosen extends JsonSelection<infer Shape>
    ? Shape
    : Chosen extends true
      ? Value
      : Value extends (infer Element)[]
        ? Selected<Element, Chosen>[]
        : Value extends SchemaObject
          ? { -readonly [Field in keyof Chosen & keyof Value]: Selected<Value[Field], Chosen[Field]> }
          : Value;

/**
 * `Given`, if it has no field that `Allowed` lacks, at any depth. TypeScript alone lets such a field pass in a variable
 * or a type argument, and the server would refuse the whole call for it.
 */
export type Exact<Given, Allowed> = Given & NoInfer<WithoutOtherFields<Given, Allowed>>;

type WithoutOtherFields<Given, Allowed> = unknown extends Allowed
  ? unknown
  : Given extends string | number | boolean | null | undefined
    ? Given
    : Given extends readonly (infer Element)[]
      ? readonly WithoutOtherFields<Element, Extract<Allowed, readonly unknown[]>[number]>[]
      : {
          [Field in keyof Given]: Field extends keyof NonNullable<Allowed>
            ? WithoutOtherFields<Given[Field], NonNullable<Allowed>[Field]>
            : 'The schema has no such field.';
        };
