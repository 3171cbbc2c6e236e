// generated/workflows.ts: a workflow for each process, and a function for each subprocess and parallel branch.
import { remembered } from '../collections.js';
import { allNodes, type Element, type FlowNode, type Process, type FlowScope } from '../model.js';
import type { Vertex } from '../structure/graph.js';
import { sentence } from './contracts.js';
import { FunctionWriter, routinesOf } from './control-flow.js';
import { camelCase, eventName } from './names.js';
import { print, type Statement } from './statements.js';
import { type Context, type Steps, wordsFor } from './steps.js';
import {
  around,
  call,
  type Code,
  docComment,
  fileText,
  flat,
  GENERATED_HEADER,
  importLines,
  linesOf,
  list,
  quote,
  record,
} from './text.js';
import { ScopeDialect, type ScopeWriting } from './vertices.js';

export class WorkflowsFile {
  /** The name of each process's constant in diagram.ts. */
  readonly diagrams = new Map<Process, string>();
  private readonly paragraphs: string[][] = [];
  private readonly unwritten: (() => string[])[] = [];
  private readonly subProcesses = new Map<FlowNode, string>();
  private readonly runtime = new Set(['type ProcessInput', 'type ProcessResult', 'runProcess']);
  private readonly usedSteps = new Set<string>();
  private hasTriggers = false;
  private readonly use = (name: string): string => (this.runtime.add(name), name);
  private readonly useStep = (name: string): string => (this.usedSteps.add(name), name);

  constructor(
    private readonly context: Context,
    private readonly steps: Steps,
    private readonly graphs: Map<FlowScope, Vertex>,
  ) {}

  add(process: Process): void {
    const { names, pools } = this.context;
    const workflow = pools.workflows.get(process)!;
    const diagram = names.claim(`${camelCase(workflow)}Diagram`, 'process');
    this.diagrams.set(process, diagram);
    this.paragraphs.push([
      ...comment(process),
      ...linesOf({
        open: `export async function ${workflow}(`,
        items: ['input?: ProcessInput<Data>'],
        close: '): Promise<ProcessResult<Data>> {',
      }),
      ...this.scopeCall(`return await runProcess<Data>`, { diagram, input: 'input' }, '(data)', process, false),
      '}',
    ]);
    this.paragraphs.push(this.triggers(process, workflow));
    for (const write of this.unwritten) this.paragraphs.push(write());
    this.unwritten.length = 0;
  }

  text(): string {
    return fileText(
      [
        GENERATED_HEADER,
        ...importLines(this.runtime, 'waybill/bpmn/runtime'),
        ...importLines(this.hasTriggers ? ['setTriggers'] : [], 'waybill/workflow'),
        "import type { Data } from '../data.js';",
        ...importLines(this.diagrams.values(), './diagram.js'),
        ...importLines(this.usedSteps, './steps.js'),
      ],
      ...this.paragraphs,
    );
  }

  private scopeCall(
    callee: string,
    options: Record<string, Code>,
    parameters: string,
    scope: FlowScope,
    isEvent: boolean,
  ) {
    const root = this.graphs.get(scope)!;
    const routines = routinesOf(root);
    const writing: ScopeWriting = {
      ...this.context,
      steps: this.steps,
      use: this.use,
      useStep: this.useStep,
      subProcess: (node) => this.subProcess(node),
      declare: (name, text, body) => this.declare(name, docComment([text]), () => print(body(), '  ')),
      bodyAt: (head): Statement[] => new FunctionWriter(routines, dialect).body(head),
    };
    const dialect: ScopeDialect = new ScopeDialect(writing, isEvent);
    const body = writing.bodyAt(root);
    const reactions = scope.nodes.filter((node) => node.isEventSubProcess).map((node) => this.reaction(node));
    const settings = record({ ...options, eventSubProcesses: reactions.length > 0 && list(reactions) });

    // A process of nothing but events has no use for its data.
    const taken = print(body, '').some((text) => /\bdata\b/.test(text)) ? parameters : '()';
    const opening = `  ${callee}(${flat(settings)}, async ${taken} => {`;
    if (opening.length <= 120) return [opening, ...print(body, '    '), '  });'];
    return [
      `  ${callee}(`,
      ...linesOf(around('', settings, ','), '    '),
      `    async ${taken} => {`,
      ...print(body, '      '),
      '    },',
      '  );',
    ];
  }

  private reaction(node: FlowNode): Code {
    const start = node.scope!.nodes.find(({ kind }) => kind === 'start')!;
    const event = this.useStep(this.steps.catchEvent(start));
    const interrupts = start.interrupting && start.event.kind !== 'compensate';
    return call(this.use(interrupts ? 'interruptOn' : 'whenever'), event, this.subProcess(node));
  }

  private subProcess(node: FlowNode): string {
    return remembered(this.subProcesses, node, () =>
      this.declare(camelCase(wordsFor(node)), comment(node), () => {
        const callee = `await ${this.use(node.isEventSubProcess ? 'eventSubProcess' : 'subProcess')}`;
        return this.scopeCall(callee, { id: quote(node.id), data: 'data' }, '()', node.scope!, node.isEventSubProcess);
      }),
    );
  }

  private declare(wanted: string, heading: string[], body: () => string[]): string {
    const name = this.context.names.claim(wanted, 'part');
    this.unwritten.push(() => {
      const lines = body();
      const parameter = lines.some((text) => /\bdata\b/.test(text)) ? 'data: Data' : '';
      return [...heading, `async function ${name}(${parameter || '_data: Data'}): Promise<void> {`, ...lines, '}'];
    });
    return name;
  }

  /** Each message and signal that the process waits for is also an event of Waybill by that name. */
  private triggers(process: Process, workflow: string): string[] {
    const triggers = new Map<string, Code>();
    for (const node of new Set([...process.nodes.filter(({ kind }) => kind === 'start'), ...allNodes(process)])) {
      const { kind, event } = node;
      const starts = kind === 'start' && process.nodes.includes(node);
      if (starts && (event.kind === 'timer' || event.kind === 'conditional')) {
        const means = event.kind === 'timer' ? 'a schedule' : 'a message start event with waybill:filter';
        this.context.findings.warn('assumption', node, `Nothing starts ${workflow} by itself here. Use ${means}.`);
      }
      if (!['start', 'catch', 'boundary'].includes(kind) || (event.kind !== 'message' && event.kind !== 'signal'))
        continue;
      const trigger = record({
        event: quote(eventName(event.name)),
        kind: starts ? "'START'" : "'INTERMEDIATE'",
        filter: event.filter && quote(event.filter.replace(/^=\s*/, '')),
        correlation: event.correlation && quote(event.correlation.replace(/^=\s*/, '')),
      });
      triggers.set(flat(trigger), trigger);
    }
    this.hasTriggers ||= triggers.size > 0;
    return triggers.size > 0
      ? linesOf(around('', call('setTriggers', workflow, list([...triggers.values()])), ';'))
      : [];
  }
}

function comment({ label, documentation }: Element): string[] {
  return docComment([sentence(label), documentation]);
}
