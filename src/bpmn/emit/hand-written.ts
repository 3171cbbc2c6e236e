// generated/types.ts, which says what is to be written by hand, and the files to start from.
import { type Contracts, type ScreenContract, sentence } from './contracts.js';
import { roleOf, unionOf } from './steps.js';
import {
  around,
  call,
  type Code,
  docComment,
  fileText,
  GENERATED_HEADER,
  importLines,
  linesOf,
  list,
  object,
  propertyKey,
  quote,
  record,
} from './text.js';
import type { Variable } from './variables.js';

function declaration(comment: string, name: string, members: string[]): string[] {
  const heading = `export interface ${name} {`;
  return [...docComment([comment]), ...(members.length > 0 ? [heading, ...members, '}'] : [`${heading}}`])];
}

export function typesText({ activities, screens }: Contracts, data: Variable): string {
  const activityMembers = [...activities.values()].flatMap(({ name, label, notes, returns }) => [
    ...docComment([sentence(label), ...notes], '  '),
    `  ${name}: (data: Data) => ${returns};`,
  ]);
  const screenMembers = [...screens.values()].flatMap(({ name, node, choice }) => [
    ...docComment([sentence(node.label), `For the role ${roleOf(node)}.`, node.documentation], '  '),
    `  ${name}: TaskScreen<Data${choice ? `, { ${propertyKey(choice.field)}: ${unionOf(choice.labels)} }` : ''}>;`,
  ]);
  return fileText(
    [
      GENERATED_HEADER,
      ...importLines(screens.size > 0 ? ['type TaskScreen'] : [], 'waybill/bpmn/runtime'),
      ...importLines(activities.size + screens.size > 0 ? ['type Data'] : [], '../data.js'),
    ],
    declaration(
      'The variables that the diagram itself uses.',
      'DiagramData',
      data.members().map((member) => `  ${member};`),
    ),
    declaration('What activities.ts exports. What a task returns is added to the data.', 'Activities', activityMembers),
    declaration('What screens.ts exports. An answer is added to the data.', 'Screens', screenMembers),
  );
}

function suggestedField(variable: Variable): Code | undefined {
  const [type, ...others] = variable.types;
  if (others.length > 0) return undefined;
  if (type === 'string' && variable.values.size > 1) return call('field.choice', list([...variable.values].map(quote)));
  return type && { boolean: 'field.yesNo()', number: 'field.number()', string: 'field.text()' }[type as string];
}

function screenText({ name, node, choice, suggested }: ScreenContract, data: Variable): string[] {
  const fields = new Map([...suggested].map((variable) => [variable, suggestedField(data.field(variable))]));
  if (choice) {
    fields.set(
      choice.field,
      call('field.choice', list(choice.labels.map(quote)), record({ label: quote(choice.title) })),
    );
  }
  const answer = [...fields].flatMap(([key, code]) => (code ? around(`${propertyKey(key)}: `, code) : []));
  const definition = record({
    name: quote(name),
    title: quote(node.label || name),
    description: node.documentation && quote(node.documentation),
    answer: object(answer),
  });
  return linesOf(around(`export const ${name} = `, call('defineScreen<Data>()', definition), ';'));
}

/** By file name. */
export function starterTexts({ activities, screens }: Contracts, data: Variable): Record<string, string> {
  const screenTexts = [...screens.values()].map((screen) => screenText(screen, data));
  const usesField = screenTexts.some((lines) => lines.some((text) => text.includes(': field.')));
  const dataImport = "import type { Data } from './data.js';";
  return {
    'workflows.ts': fileText([
      '// The workflows that a worker runs. Hand-written ones can be exported here too.',
      "export * from './generated/workflows.js';",
    ]),
    'data.ts': fileText(
      ["import type { DiagramData } from './generated/types.js';"],
      [
        '/** What the steps of a run share. Add the fields that your activities and screens use. */',
        'export interface Data extends DiagramData {',
        '  /** The entity whose event started the run. */',
        ...(data.fields.has('entityId') ? ["  entityId?: DiagramData['entityId'];"] : ['  entityId?: string;']),
        '}',
      ],
    ),
    'activities.ts': fileText(
      [
        '// The tasks and decisions of the diagram. A run waits at one that throws, and tries again.',
        activities.size > 0 ? dataImport : 'export {};',
      ],
      ...[...activities.values()].map(({ name, label, notes, returns }) => [
        ...docComment([sentence(label), ...notes]),
        ...linesOf({ open: `export async function ${name}(`, items: ['_data: Data'], close: `): ${returns} {` }),
        `  throw new Error('${name} is not written yet.');`,
        '}',
      ]),
    ),
    'screens.ts': fileText(
      [
        '// The user tasks of the diagram. The properties of a screen are the data.',
        ...(screens.size > 0
          ? [...importLines(['defineScreen', ...(usesField ? ['field'] : [])], 'waybill/workflow'), dataImport]
          : ['export {};']),
      ],
      ...screenTexts,
    ),
    'options.ts': fileText(
      [
        "import type { ActivityOptions } from 'waybill/bpmn/runtime';",
        "import type { Activities } from './generated/types.js';",
      ],
      [
        '/** With TRY_CANCEL, an interrupting event does not wait for the activity to stop. */',
        "export const activityOptions: ActivityOptions = { startToCloseTimeout: '1 minute', cancellationType: 'TRY_CANCEL' };",
      ],
      [
        '/** What differs for single activities, such as a longer timeout or fewer attempts. */',
        'export const optionsByActivity: { [Name in keyof Activities]?: ActivityOptions } = {};',
      ],
    ),
  };
}
