// The code of each kind of vertex.
import { isDeepStrictEqual } from 'node:util';
import { remembered } from '../collections.js';
import type { Expression } from '../expressions/syntax.js';
import type { FlowNode } from '../model.js';
import { type Edge, isPlainEnd, type Vertex } from '../structure/graph.js';
import { activityStatements, calleeOf, stepOf, type Writing } from './activities.js';
import type { Dialect, Follow } from './control-flow.js';
import type { Test } from './expressions.js';
import { camelCase, capitalized, eventName, pascalCase } from './names.js';
import { ifElse, lastLine, line, type Statement } from './statements.js';
import { askerOf, wordsFor } from './steps.js';
import { around, call, type Code, flat, list, object, quote, record } from './text.js';

export interface ScopeWriting extends Writing {
  /** Declares a function of the data, and returns its name. `body` is called later. */
  declare(name: string, comment: string, body: () => Statement[]): string;
  bodyAt(head: Vertex): Statement[];
}

export class ScopeDialect implements Dialect {
  private readonly functions = new Map<Vertex, string>();

  constructor(
    private readonly writing: ScopeWriting,
    /** The start event of an event subprocess has occurred before its code begins. */
    private readonly isEventSubProcess: boolean,
  ) {}

  nameAt({ node }: Vertex): string {
    return node ? pascalCase(wordsFor(node)) : 'Start';
  }

  functionAt(head: Vertex): string | undefined {
    const { node, operation, outs, ins } = head;
    if (isPlainEnd(head) && operation !== 'step' && operation !== 'abort') return undefined;
    const isLast = outs.every(({ to }) => isPlainEnd(to) && (to.operation === 'done' || to.operation === 'pass'));
    if (operation === 'step' && isLast && !node!.loop) {
      const callee = calleeOf(node!, this.writing);
      if (callee && !this.writing.steps.messageFlow(node!)) return callee;
    }
    return remembered(this.functions, head, () => {
      const [only, ...others] = ins.filter((edge) => edge.from.threads.includes(edge));
      const isBranch = only && others.length === 0;
      const words = this.nameAt(head);
      let name = isBranch ? `${camelCase(only.flows[0]?.label ?? '', words)}Branch` : `from${words}`;
      if (operation === 'arrive') name = `goTo${words}`;
      if (only?.trigger) name = `on${pascalCase(wordsFor(only.trigger))}`;
      if (only?.from.operation === 'region') name = `${camelCase(words)}Region`;
      return this.writing.declare(name, '', () => this.writing.bodyAt(head));
    });
  }

  statements(vertex: Vertex, follow: Follow): Statement[] {
    const { steps, use, useStep } = this.writing;
    const node = vertex.node!;
    const onward = (...own: Statement[]): Statement[] => [...own, ...follow(vertex.outs[0])];
    const threads = (): string[] => vertex.threads.flatMap(({ to }) => this.functionAt(to) ?? []);
    switch (vertex.operation) {
      case 'step': {
        const own = node.kind === 'start' && this.isEventSubProcess ? [] : activityStatements(node, this.writing);
        return onward(...own, ...this.sending(node));
      }
      case 'undoable': {
        const boundary = useStep(steps.compensationBoundary(node));
        return onward(line(call(use('undoWith'), 'data', boundary, this.activity(node.handler!))));
      }
      case 'choice':
        return vertex.outs[0]?.guard?.kind === 'label'
          ? this.decision(vertex, follow)
          : this.conditions(vertex, follow);
      case 'attempt':
        return this.attempt(vertex, follow);
      case 'race': {
        const events = vertex.outs.map((edge) => this.eventOf(edge)!);
        const first = call(`await ${use('firstOf')}`, 'data', useStep(steps.marker(node)), object(events));
        return this.byValue(first, events.map(quote), vertex, follow, 'firstEvent');
      }
      case 'start':
        return vertex.outs
          .map((edge) => ({ type: startTypeOf(edge), body: follow(edge) }))
          .reduceRight<Statement[]>((rest, { type, body }) => {
            const subject = `${use('startEventType')}()`;
            const test = { text: `${subject} === ${type}`, opposite: `${subject} !== ${type}` };
            return type ? ifElse(test, body, rest) : body;
          }, []);
      case 'block':
        return onward(...this.block(vertex));
      case 'region':
        return onward(line(call(`await ${use('countTokens')}`, 'data', ...threads())));
      case 'detach':
        return onward(...threads().map((branch) => line(call(use('inBackground'), 'data', branch))));
      case 'arrive': {
        const { name, inlets } = steps.join(vertex.arrival!.join);
        const fires = `await ${useStep(name)}.arrive(${quote(inlets[vertex.arrival!.inlet]!)})`;
        return ifElse({ text: fires, opposite: `!(${fires})` }, follow(vertex.outs[0]), follow(undefined));
      }
      case 'abort': {
        const { event } = node;
        const name = event.kind === 'error' ? 'failAt' : event.kind === 'cancel' ? 'cancelTransaction' : 'terminate';
        const code = event.kind === 'error' && event.code ? [quote(event.code)] : [];
        return [lastLine(call(`throw ${use(name)}`, useStep(steps.marker(node)), ...code))];
      }
      default:
        return onward();
    }
  }

  private sending(node: FlowNode): Statement[] {
    const name = this.writing.steps.messageFlow(node);
    return name ? [line(`await ${this.writing.useStep(name)}(data)`)] : [];
  }

  /** An activity with its loop and its messages, as one function. */
  private activity(node: FlowNode): string {
    const { writing } = this;
    if (!node.loop && !writing.steps.messageFlow(node)) return stepOf(node, writing);
    const name = `${node.loop ? 'repeat' : 'run'}${pascalCase(wordsFor(node))}`;
    return writing.declare(name, '', () => [...activityStatements(node, writing), ...this.sending(node)]);
  }

  private eventOf({ guard }: Edge): string | undefined {
    return guard?.kind === 'event' ? this.writing.useStep(this.writing.steps.catchEvent(guard.node)) : undefined;
  }

  private noBranch(node: FlowNode): Statement {
    const { steps, use, useStep } = this.writing;
    return lastLine(call(`throw ${use('noBranch')}`, useStep(steps.marker(node))));
  }

  private test({ guard }: Edge, vertex: Vertex): Test | undefined {
    if (guard?.kind !== 'condition') return undefined;
    const { translator, contracts, use } = this.writing;
    const asker = askerOf(vertex.node!);
    const test = translator.test(guard.expression, use, vertex);
    if (asker) for (const name of translator.lastRead) contracts.screen(asker).suggested.add(name);
    return test;
  }

  private conditions(vertex: Vertex, follow: Follow): Statement[] {
    const tested = areOpposites(vertex.outs) ? vertex.outs.slice(0, 1) : vertex.outs;
    const tests = tested.map((edge) => this.test(edge, vertex));
    const arms = vertex.outs.map((edge, index) => ({ test: tests[index], body: follow(edge) }));
    // If at most one test can hold, their order does not matter. The branch that continues is then put last, where it
    // reads best.
    if (areAlternatives(vertex.outs)) {
      const rank = ({ test, body }: (typeof arms)[number]): number => (!test ? 2 : body.length === 0 ? 1 : 0);
      arms.sort((one, other) => rank(one) - rank(other));
    }
    return arms.reduceRight(
      (rest, { test, body }) => (test ? ifElse(test, body, rest) : body),
      arms.at(-1)?.test ? [this.noBranch(vertex.node!)] : [],
    );
  }

  private decision(vertex: Vertex, follow: Follow): Statement[] {
    const labels = labelsOf(vertex.outs);
    const { name, isAnswer } = this.writing.steps.decision(vertex.node!, labels);
    const subject = `${isAnswer ? '' : 'await '}${this.writing.useStep(name)}(data)`;
    return this.byValue(subject, labels.map(quote), vertex, follow);
  }

  private attempt(vertex: Vertex, follow: Follow): Statement[] {
    const { steps, use, useStep } = this.writing;
    const node = vertex.node!;
    const activity = this.activity(node);
    const events = vertex.outs.map((edge) => this.eventOf(edge));
    const interrupting = events.filter((name) => name !== undefined);
    const meanwhile = vertex.threads.map(({ trigger, to }) => {
      const handler = this.functionAt(to);
      return call(use('whenever'), useStep(steps.catchEvent(trigger!)), ...(handler ? [handler] : []));
    });
    const boundary = record({
      interruptedBy: interrupting.length > 0 && object(interrupting),
      meanwhile: meanwhile.length > 0 && list(meanwhile),
    });
    const outcome = call(`await ${use('withBoundary')}`, 'data', activity, boundary);
    const values = events.map((name) => quote(name ?? 'done'));
    return this.byValue(outcome, values, vertex, follow, `${camelCase(wordsFor(node))}Outcome`);
  }

  /** Takes the edge whose value the subject has. A long subject is kept in a constant. */
  private byValue(subject: Code, values: string[], { outs }: Vertex, follow: Follow, constant?: string): Statement[] {
    const inSwitch = outs.length > 2;
    const bodies = outs.map((edge) => follow(edge, { inSwitch }));
    if (outs.length === 1) return [line(subject), ...bodies[0]!];
    if (bodies.every((body) => body.length === 0)) return [line(subject)];
    const name = constant && this.writing.names.claim(constant, 'outcome');
    const before = name ? [line(around(`const ${name} = `, subject))] : [];
    if (inSwitch) {
      const cases = bodies.map((body, index) => ({ value: values[index], body }));
      return [...before, { kind: 'switch', subject: name ?? subject, cases }];
    }
    const operand = name ?? flat(subject).replace(/^await .*/, '($&)');
    const [text, opposite] = values.map((value) => `${operand} === ${value}`) as [string, string];
    return [...before, ...ifElse({ text, opposite }, bodies[0]!, bodies[1]!, name !== undefined)];
  }

  private block(vertex: Vertex): Statement[] {
    const { names, steps, useStep } = this.writing;
    const { threads, node } = vertex;
    const before: Statement[] = [];
    const labels = labelsOf(threads);
    const chosen = labels.length > 0 ? names.claim('chosen', 'labels') : '';
    if (chosen) before.push(line(`const ${chosen} = await ${useStep(steps.decision(node!, labels, true).name)}(data)`));

    const flags = new Map<Edge, string>();
    for (const edge of threads) {
      const test = this.test(edge, vertex);
      if (edge.guard?.kind === 'label') flags.set(edge, `${chosen}.includes(${quote(edge.guard.label)})`);
      if (!test) continue;
      const [flow] = edge.flows;
      const flag = names.claim(`take${capitalized(camelCase(flow!.label, wordsFor(flow!.target)))}`, 'flow');
      flags.set(edge, flag);
      before.push(line(`const ${flag} = ${test.text}`));
    }
    const none = chosen ? `${chosen}.length === 0` : [...flags.values()].map((flag) => `!${flag}`).join(' && ');
    if (threads.every((edge) => flags.has(edge))) {
      before.push(...ifElse({ text: none, opposite: `!(${none})` }, [this.noBranch(node!)], []));
    }

    const branches = threads.flatMap((edge) => {
      const branch = this.functionAt(edge.to);
      const flag = edge.guard?.kind === 'otherwise' ? none : flags.get(edge);
      if (!branch) return [];
      return flag ? `${flag} ? ${branch}(data) : undefined` : `${branch}(data)`;
    });
    const [only, ...others] = branches;
    if (!only) return before;
    return [
      ...before,
      line(others.length > 0 || flags.size > 0 ? call('await Promise.all', list(branches)) : `await ${only}`),
    ];
  }
}

function conditionsOf(edges: Edge[]): Expression[] {
  return edges.flatMap(({ guard }) => (guard?.kind === 'condition' ? guard.expression : []));
}

/** Whether there are two conditions, of which exactly one always holds. */
function areOpposites(edges: Edge[]): boolean {
  const denied = (condition: Expression): Expression | undefined => {
    if (condition.kind === 'compare' && condition.operator === '!=') return { ...condition, operator: '=' };
    return condition.kind === 'not' && !condition.threeValued ? condition.of : undefined;
  };
  const [first, second] = conditionsOf(edges);
  if (edges.length !== 2 || !first || !second) return false;
  return isDeepStrictEqual(first, denied(second)) || isDeepStrictEqual(denied(first), second);
}

/** Whether the conditions compare one variable with different strings. */
function areAlternatives(edges: Edge[]): boolean {
  const conditions = conditionsOf(edges);
  const pairs = conditions.flatMap((condition) => {
    if (condition.kind !== 'compare' || condition.operator !== '=') return [];
    const { left, right } = condition;
    return right.kind === 'literal' && typeof right.value === 'string' ? [[JSON.stringify(left), right.value]] : [];
  });
  const distinct = (side: number): number => new Set(pairs.map((pair) => pair[side])).size;
  return distinct(0) === 1 && distinct(1) === conditions.length;
}

function labelsOf(edges: Edge[]): string[] {
  return edges.flatMap(({ guard }) => (guard?.kind === 'label' ? guard.label : []));
}

/** The event type that selects a start event. The usual one takes every other start. */
function startTypeOf({ guard }: Edge): string | undefined {
  if (guard?.kind !== 'event') return undefined;
  const { event } = guard.node;
  return quote(eventName('name' in event ? event.name : wordsFor(guard.node)));
}
