// generated/steps.ts: one constant for each element of the diagram, so that the workflows hold only control flow.
import { closure, remembered } from '../collections.js';
import type { Expression } from '../expressions/syntax.js';
import type { Findings } from '../findings.js';
import type { Flow, FlowNode } from '../model.js';
import { oneLine } from '../read/xml.js';
import type { Join } from '../structure/graph.js';
import { readExpression } from '../structure/guards.js';
import { type Contracts, sentence } from './contracts.js';
import type { Translator } from './expressions.js';
import { camelCase, capitalized, eventName, kebabCase, Names, pascalCase } from './names.js';
import type { Pools } from './pools.js';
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
  quote,
  record,
} from './text.js';
import { constantTime, timeInWords } from './timers.js';

const DEFAULT_ROLE = 'operator';

export interface Context {
  names: Names;
  pools: Pools;
  contracts: Contracts;
  translator: Translator;
  findings: Findings;
  /** For each element, the facts beyond its own that a run's history depends on. */
  facts: Map<FlowNode, string[]>;
}

export function unionOf(labels: string[]): string {
  return labels.map(quote).join(' | ');
}

/** What an element is called, or would be if its author had given it a label. */
export function wordsFor(node: FlowNode): string {
  const { label, event, kind, tag, host, scope } = node;
  if (pascalCase(label))
    return event.kind === 'compensate' && kind === 'throw'
      ? label.replace(/^(?!compensate|undo)/i, 'compensate ')
      : label;
  if (node.isEventSubProcess) return `on ${wordsFor(scope!.nodes.find((inner) => inner.kind === 'start')!)}`;
  if (host) return `${wordsFor(host)} ${event.kind}`;
  if (event.kind !== 'none') return kind === 'throw' ? `throw ${event.kind}` : `${event.kind} ${kind}`;
  const before = node.incoming.find(({ source }) => pascalCase(source.label))?.source.label;
  if (kind === 'start' || kind === 'end') return before && node.incoming.length === 1 ? `end after ${before}` : kind;
  return tag.endsWith('Gateway') && before ? `after ${before}` : tag;
}

export class Steps {
  private readonly definitions = new Map<string, string[]>();
  private readonly known = new Map<FlowNode, Map<string, string>>();
  private readonly runtime = new Set<string>();
  private readonly inlets = new Map<Join, string[]>();
  private usesData = false;
  private readonly use = (name: string): string => (this.runtime.add(name), name);

  constructor(private readonly context: Context) {}

  marker(node: FlowNode): string {
    return this.define(node, 'marker', wordsFor(node), () => this.call('marker', node));
  }

  /** A task, call or throwing event. */
  step(node: FlowNode): string {
    return this.define(node, 'step', wordsFor(node), () => this.stepCode(node));
  }

  /** The messages that leave an element whose own work is something else. */
  messageFlow(node: FlowNode): string | undefined {
    const recipients = this.context.pools.messageRecipients(node);
    if (recipients.length === 0 || isMessageThrow(node)) return undefined;
    const code = (): Code => this.call('messageFlow', node, this.fact(node, list(recipients)));
    return this.define(node, 'messageFlow', `send after ${wordsFor(node)}`, code);
  }

  catchEvent(node: FlowNode): string {
    return this.define(node, 'event', wordsFor(node), () => this.catchCode(node));
  }

  compensationBoundary(node: FlowNode): string {
    const code = (): Code => this.call('compensationBoundary', node, quote(node.host!.id));
    return this.define(node, 'event', `${wordsFor(node.host!)} compensation`, code);
  }

  /** Code that gives the chosen label, or with `several` the chosen labels. */
  decision(node: FlowNode, labels: string[], several = false): { name: string; isAnswer: boolean } {
    const { contracts, translator } = this.context;
    const choices = this.fact(node, list(labels.map(quote)));
    const asker = several ? undefined : askerOf(node);
    const words = node.kind === 'exclusive' || node.kind === 'inclusive' ? wordsFor(node) : `after ${wordsFor(node)}`;
    if (asker) {
      const field = new Names().claim(camelCase(words), 'choice');
      contracts.screen(asker).choice = { field, title: (node !== asker && node.label) || 'Outcome', labels };
      translator.data.field(field).types.add('string');
      const code = (): Code => this.call('answer', node, this.fact(node, quote(field)), choices);
      return { name: this.define(node, 'decision', `${words} answer`, code), isAnswer: true };
    }
    const verb = `${several ? 'choose' : 'decide'} ${words}`;
    const returns = several ? `Array<${unionOf(labels)}>` : unionOf(labels);
    const name = this.define(node, 'decision', verb, () => {
      const activity = this.activity(node, verb, node.label || `The branch ${words}`, returns);
      for (const { condition, label } of node.outgoing) {
        if (condition) activity.notes.add(`${label || 'A branch'} is for: ${oneLine(condition)}`);
      }
      return this.call(several ? 'selection' : 'decision', node, `activities.${activity.name}`, choices);
    });
    return { name, isAnswer: false };
  }

  /** What a loop needs to know where the diagram does not say. */
  question(node: FlowNode, about: 'items' | 'repeat'): string {
    const [words, label, returns] =
      about === 'items'
        ? [`items for ${wordsFor(node)}`, `The items that "${wordsFor(node)}" is run for`, 'unknown[]']
        : [`should repeat ${wordsFor(node)}`, `Whether to run "${wordsFor(node)}" once more`, 'boolean'];
    return this.define(node, 'question', words, () =>
      this.call('question', node, `activities.${this.activity(node, words, label, returns).name}`),
    );
  }

  /** The join's name and the names of its inlets. */
  join(join: Join): { name: string; inlets: string[] } {
    const { node } = join;
    const names = new Names();
    const inlets = remembered(this.inlets, join, () =>
      join.inlets.map(([flow]) => names.claim(camelCase(flow?.label ?? '', flow ? wordsFor(flow.source) : ''), 'flow')),
    );
    const name = this.define(node, 'join', `${node.label} join`, () => {
      if (!join.inclusive) return this.call('parallelJoin', node, list(inlets.map(quote)));
      const upstream = join.inlets.map((flows, index) => [inlets[index], list(upstreamIds(node, flows).map(quote))]);
      return this.call('inclusiveJoin', node, record(Object.fromEntries(upstream) as Record<string, Code>));
    });
    return { name, inlets };
  }

  text(): string {
    const { activities, screens } = this.context.contracts;
    const [hasActivities, hasScreens] = [activities.size > 0, screens.size > 0];
    const only = (wanted: boolean, ...lines: string[]): string[] => (wanted ? lines : []);
    return fileText(
      [
        GENERATED_HEADER,
        ...importLines([...this.runtime, ...only(hasActivities, 'activitiesWith')], 'waybill/bpmn/runtime'),
        ...only(hasActivities, "import type * as writtenActivities from '../activities.js';"),
        ...only(this.usesData, "import type { Data } from '../data.js';"),
        ...only(hasActivities, "import { activityOptions, optionsByActivity } from '../options.js';"),
        ...only(hasScreens, "import * as writtenScreens from '../screens.js';"),
        ...importLines([...only(hasActivities, 'type Activities'), ...only(hasScreens, 'type Screens')], './types.js'),
      ],
      [
        ...only(
          hasActivities || hasScreens,
          '// A type error here means that the hand-written code lacks what the diagram needs.',
        ),
        ...only(
          hasActivities,
          'const activities: Activities = activitiesWith<typeof writtenActivities>(activityOptions, optionsByActivity);',
        ),
        ...only(hasScreens, 'const screens: Screens = writtenScreens;'),
      ],
      ...this.definitions.values(),
    );
  }

  private define(node: FlowNode, role: string, words: string, code: () => Code): string {
    return remembered(
      remembered(this.known, node, () => new Map()),
      role,
      () => {
        const noun = node.tag.endsWith('Event') ? (node.event.kind === 'none' ? 'event' : node.event.kind) : 'step';
        const name = this.context.names.claim(camelCase(words), noun);
        // A label is not repeated if the name already has all of its words.
        const repeatsName = /^[a-z\d ]*$/i.test(node.label) && node.label.split(' ').length <= 8;
        const comment = docComment([
          repeatsName && !node.documentation ? '' : sentence(node.label),
          node.documentation,
        ]);
        this.definitions.set(name, [...comment, ...linesOf(around(`export const ${name} = `, code(), ';'))]);
        return name;
      },
    );
  }

  private call(name: string, node: FlowNode, ...args: (Code | undefined)[]): Code {
    return call(this.use(name), quote(node.id), ...args.filter((arg) => arg !== undefined));
  }

  private fact<Fact extends Code>(node: FlowNode, code: Fact): Fact {
    remembered(this.context.facts, node, () => []).push(JSON.stringify(code));
    return code;
  }

  private activity(node: FlowNode, words: string, label: string, returns: string) {
    const contract = this.context.contracts.activity({}, camelCase(words), label, `Promise<${returns}>`);
    this.fact(node, contract.name);
    return contract;
  }

  private stepCode(node: FlowNode): Code {
    const { contracts, pools } = this.context;
    const { event } = node;
    if (node.kind === 'call') return this.call('callProcess', node, this.fact(node, quote(pools.calledBy(node))));
    if (node.kind === 'userTask') {
      const next = sameHandsAfter(node);
      const options = record({
        role: quote(roleOf(node)),
        title: quote(node.label || node.id),
        next: next.length > 0 && this.fact(node, list(next.map(({ id }) => quote(id)))),
      });
      return this.call('userTask', node, `screens.${contracts.screen(node).name}`, options);
    }
    if (event.kind === 'escalation') return this.call('escalationThrow', node, event.code && quote(event.code));
    if (event.kind === 'compensate') {
      return this.call('compensationThrow', node, event.activityId && quote(event.activityId));
    }
    if (event.kind === 'signal') {
      const name = eventName(event.name);
      const recipients = pools.signalRecipients(node, name);
      const others = recipients.length > 0 ? this.fact(node, list(recipients)) : undefined;
      return this.call('signalThrow', node, quote(name), others);
    }
    const recipients = isMessageThrow(node) ? pools.messageRecipients(node) : [];
    if (recipients.length > 0) return this.call('messageThrow', node, this.fact(node, list(recipients)));
    return this.call('task', node, `activities.${this.fact(node, contracts.task(node).name)}`);
  }

  private catchCode(node: FlowNode): Code {
    const { findings, translator } = this.context;
    const { event } = node;
    switch (event.kind) {
      case 'message':
      case 'signal':
        return this.call(event.kind, node, quote(eventName(event.name)));
      case 'error':
        return this.call('errorCatch', node, event.code && quote(event.code));
      case 'escalation': {
        const name = this.fact(node, quote(eventName(event.code ?? wordsFor(node))));
        return this.call('escalationCatch', node, name, event.code && quote(event.code));
      }
      case 'timer':
        return this.call('timer', node, this.timeCode(node, event.text));
      case 'conditional': {
        const name = eventName(wordsFor(node));
        const instead = `It waits for the signal ${name} instead.`;
        if (!event.text) findings.warn('assumption', node, `It has no condition. ${instead}`);
        const expression = event.text && readExpression(event.text, node, instead, findings);
        if (!expression) return this.call('message', node, this.fact(node, quote(name)));
        return this.call('conditional', node, this.lambda(translator.test(expression, this.use).text));
      }
      default:
        return this.call(event.kind === 'cancel' ? 'cancelCatch' : 'compensationCatch', node);
    }
  }

  private timeCode(node: FlowNode, text: string): string {
    const { findings, translator } = this.context;
    const constant = constantTime(text);
    const isExpression = /^(=|[$#]\{)/.test(text);
    const guessed = constant || isExpression ? undefined : timeInWords(text || node.label);
    if (guessed) findings.warn('assumption', node, `It has no ISO 8601 time, so its words are read as ${guessed}.`);
    const time = constant ?? guessed;
    // Replay does not check how long a single timer runs, but it does check how often a timer fires.
    if (time) return time.startsWith('R') ? this.fact(node, quote(time)) : quote(time);
    if (text && !isExpression) {
      findings.error(
        'unsupported',
        node,
        `"${oneLine(text, 80)}" is no ISO 8601 time, such as PT2H, 2027-03-31T08:00Z or R3/P1D.`,
      );
    }

    const name = `timeOf${capitalized(camelCase(wordsFor(node)))}`;
    const instead = `Its time is read from the variable ${name}.`;
    if (!text) findings.warn('assumption', node, `It has no time. ${instead}`);
    const given = isExpression ? readExpression(text, node, instead, findings) : undefined;
    const expression: Expression = given ?? { kind: 'name', name };
    return this.fact(node, this.lambda(translator.value(expression, this.use, 'string').text));
  }

  private lambda(body: string): string {
    this.usesData = true;
    return `(data: Data) => ${body}`;
  }
}

function isMessageThrow({ event, kind }: FlowNode): boolean {
  return event.kind === 'message' && (kind === 'throw' || kind === 'end' || kind === 'task');
}

export function roleOf({ role }: FlowNode): string {
  return kebabCase(role ?? '') || DEFAULT_ROLE;
}

/** The user task that a gateway directly follows, or that has branches of its own. */
export function askerOf(node: FlowNode): FlowNode | undefined {
  const [first, ...others] = node.incoming;
  const isDirect = node.kind !== 'userTask' && node.tag.endsWith('Gateway') && others.length === 0;
  const asker = isDirect && first?.source.outgoing.length === 1 ? first.source : node;
  return asker.kind === 'userTask' && !asker.loop ? asker : undefined;
}

/** The user tasks of the same role that only exclusive gateways separate from this one. */
function sameHandsAfter(node: FlowNode): FlowNode[] {
  const targets = ({ outgoing }: FlowNode): FlowNode[] => outgoing.map(({ target }) => target);
  const isAlone = ({ loop }: FlowNode): boolean => loop?.kind !== 'multiInstance' || loop.concurrency === 1;
  if (!isAlone(node)) return [];
  const reached = closure(targets(node), (next) => (next.kind === 'exclusive' ? targets(next) : []));
  if (node.loop) reached.add(node);
  return [...reached].filter(
    (next) => next.kind === 'userTask' && isAlone(next) && !next.handOver && roleOf(next) === roleOf(node),
  );
}

/** The elements from which a token can come to these flows without passing the join. */
function upstreamIds(join: FlowNode, flows: Flow[]): string[] {
  const found = closure(
    flows.map(({ source }) => source),
    (node) => (node === join ? [] : node.host ? [node.host] : node.incoming.map(({ source }) => source)),
  );
  return [...found].filter((node) => node !== join).map(({ id }) => id);
}
