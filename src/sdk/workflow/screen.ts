import { type Fields, isRecord, objectSchema, type Reading, readObject, shownFacts, type Values } from './fields.js';
import type { JsonSchema } from './protocol.js';
import type { Text } from './text.js';

/** Any screen may be given these beside its own properties. */
export interface CommonProperties {
  progress?: { done: number; total: number };
}

export interface Screen<Properties, Answer> {
  name: string;
  readonly inputSchema: JsonSchema;
  read(data: unknown, properties: Properties): Reading<Answer>;
}

export type AnswerOf<Of> = Of extends Screen<never, infer Answer> ? Answer : never;

type Pressed<Action extends string> = Action extends string ? Record<Action, true> : never;

export interface ScreenDefinition<Properties, Shape extends Fields, Action extends string> {
  /** The step's `nextActivityName`. */
  name: string;
  /** In `title` and `description`, `{sku}` stands for the property `sku`. */
  title?: Text;
  description?: Text;
  /** The properties to display, in order, with their labels. */
  show?: { [Name in keyof Properties]?: Text };
  answer: Shape;
  /** Labelled buttons that answer in place of the fields: `skip` gives the answer `{ skip: true }`. */
  actions?: Record<Action, Text>;
}

/** JSON Schema wants its titles as strings, so the other languages go into a table keyed by the English. */
function withTranslations(schema: JsonSchema): JsonSchema {
  const translations: Record<string, Record<string, unknown>> = {};
  const english = JSON.stringify(schema, (key, value: unknown) => {
    if ((key !== 'title' && key !== 'description') || !isRecord(value) || typeof value.en !== 'string') return value;
    for (const [language, words] of Object.entries(value)) {
      if (language !== 'en') (translations[language] ??= {})[value.en] = words;
    }
    return value.en;
  });
  return { ...(JSON.parse(english) as JsonSchema), 'x-translations': translations };
}

function schemaOf(definition: ScreenDefinition<Record<string, unknown>, Fields, string>): JsonSchema {
  const { name, title = name, description, show, answer, actions = {} } = definition;
  const schema = objectSchema(answer);
  for (const [action, label] of Object.entries(actions)) {
    Object.assign(schema.properties as object, { [action]: { type: 'boolean', title: label, 'x-widget': 'action' } });
  }
  return withTranslations({ ...schema, title, description, 'x-show': show && shownFacts(show) });
}

/**
 * Describes a screen. It takes two calls so that the properties' type can be given while the answer's is inferred:
 * `defineScreen<{ sku: string }>()({ name: 'ScanItem', answer: { code: field.scan() } })`.
 */
export function defineScreen<Properties extends object = object>() {
  return <Shape extends Fields, Action extends string = never>(
    definition: ScreenDefinition<Properties, Shape, Action>,
  ): Screen<Properties, Values<Shape> | Pressed<NoInfer<Action>>> => {
    let inputSchema: JsonSchema | undefined;
    return {
      name: definition.name,
      // Built on first use, since every run evaluates every screen's definition but shows few of them.
      get inputSchema() {
        return (inputSchema ??= schemaOf(definition));
      },
      read(data, properties) {
        const pressed = Object.keys(definition.actions ?? {}).find((action) => isRecord(data) && data[action] === true);
        if (pressed !== undefined) return { value: { [pressed]: true } as Pressed<Action> };
        return readObject(definition.answer, data, properties as Record<string, unknown>);
      },
    };
  };
}
