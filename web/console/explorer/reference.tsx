import { ChevronLeft } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useParameters } from '../router.js';
import { SearchBox } from '../ui/filters.js';
import { Tags } from '../ui/format.js';
import { nameOf, printType, type Schema, type SchemaField, type TypeReference } from './schema.js';

const ROOTS = { query: ['Query', 'Queries'], mutation: ['Mutation', 'Mutations'] } as const;

/** The operations, and the types that one can walk to from them. */
export function Reference({
  schema,
  onChoose,
}: {
  schema: Schema;
  onChoose: (kind: string, field: SchemaField) => void;
}): VNode {
  const search = useParameters().search?.trim().toLowerCase() ?? '';
  const [trail, setTrail] = useState<string[]>([]);
  const type = schema.get(trail.at(-1) ?? '');
  const typeLink = (reference: TypeReference): VNode => (
    <button class="type-link" onClick={() => setTrail([...trail, nameOf(reference)])}>
      {printType(reference)}
    </button>
  );
  const entry = (field: SchemaField, name: VNode): VNode => (
    <li key={field.name}>
      {name}: {typeLink(field.type)}
      {field.args
        ?.filter((argument) => !['after', 'before', 'last'].includes(argument.name))
        .map((argument) => (
          <div key={argument.name} class="argument">
            {argument.name}: {typeLink(argument.type)}
          </div>
        ))}
      {field.description && <p class="muted">{field.description}</p>}
    </li>
  );
  if (type) {
    return (
      <>
        <div class="toolbar">
          <button class="button quiet" aria-label="Back" onClick={() => setTrail(trail.slice(0, -1))}>
            <ChevronLeft />
          </button>
          <h2 class="minor">{type.name}</h2>
        </div>
        <ul key={type.name} class="reference">
          {type.description && <li class="muted">{type.description}</li>}
          {type.enumValues && (
            <li>
              <Tags tags={type.enumValues.map(({ name }) => name)} />
            </li>
          )}
          {(type.fields ?? type.inputFields)?.map((field) => entry(field, <strong>{field.name}</strong>))}
        </ul>
      </>
    );
  }
  return (
    <>
      <div class="toolbar">
        <SearchBox name="search" label="Find an operation" />
      </div>
      <ul class="reference">
        {Object.entries(ROOTS).flatMap(([kind, [root, title]]) => [
          <li key={kind} class="reference-group">
            {title}
          </li>,
          ...(schema.get(root)?.fields ?? [])
            .filter(({ name }) => name.toLowerCase().includes(search))
            .map((field) =>
              entry(
                field,
                <button class="operation" title="Start from an example" onClick={() => onChoose(kind, field)}>
                  {field.name}
                </button>,
              ),
            ),
        ])}
      </ul>
    </>
  );
}
