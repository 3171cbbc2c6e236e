// The statements that run one activity or event, with its loop marker.
import { checkedName } from '../expressions/parse.js';
import { ExpressionError } from '../expressions/syntax.js';
import type { FlowNode, MultiInstance, StandardLoop } from '../model.js';
import { readExpression } from '../structure/guards.js';
import type { Test } from './expressions.js';
import { ifElse, line, not, type Statement } from './statements.js';
import type { Context, Steps } from './steps.js';
import { call, type Code, quote, record } from './text.js';

export interface Writing extends Context {
  steps: Steps;
  /** Imports a function of the runtime, and returns its name. */
  use: (name: string) => string;
  /** Imports a constant of steps.ts, and returns its name. */
  useStep: (name: string) => string;
  /** The function that runs a subprocess. */
  subProcess(node: FlowNode): string;
}

/** The name of the function that runs an activity once, unless it takes more than a name. */
export function calleeOf(node: FlowNode, writing: Writing): string | undefined {
  if (node.scope) return writing.subProcess(node);
  const isPassive = node.kind === 'catch' || node.kind === 'start' || node.event.kind === 'none';
  if (isPassive && node.kind !== 'task' && node.kind !== 'userTask' && node.kind !== 'call') return undefined;
  return writing.useStep(writing.steps.step(node));
}

function once(node: FlowNode, writing: Writing): Code {
  const { steps, use, useStep } = writing;
  const callee = calleeOf(node, writing);
  if (callee) return `await ${callee}(data)`;
  if (node.kind === 'catch' && node.event.kind !== 'none') {
    return call(`await ${use('waitFor')}`, 'data', useStep(steps.catchEvent(node)));
  }
  return call(use('reach'), useStep(steps.marker(node)));
}

/** As a value: a function of the data. */
export function stepOf(node: FlowNode, writing: Writing): string {
  const { steps, use, useStep } = writing;
  return calleeOf(node, writing) ?? `(data) => ${use('waitFor')}(data, ${useStep(steps.catchEvent(node))})`;
}

export function activityStatements(node: FlowNode, writing: Writing): Statement[] {
  const { loop } = node;
  if (!loop) return [line(once(node, writing))];
  return loop.kind === 'standard' ? repeated(node, loop, writing) : [line(multiplied(node, loop, writing))];
}

function repeated(node: FlowNode, { condition, testBefore, maximum }: StandardLoop, writing: Writing): Statement[] {
  const { findings, translator, steps, use, useStep } = writing;
  const body = [line(once(node, writing))];
  const expression = condition && readExpression(condition, node, 'An activity says whether to repeat it.', findings);
  const ask = (): Test => {
    const question = `await ${useStep(steps.question(node, 'repeat'))}(data)`;
    return { text: question, opposite: `!(${question})` };
  };
  const test = expression ? translator.test(expression, use, body, true) : condition || !maximum ? ask() : undefined;
  const nest = (open: string, close = '}'): Statement[] => [{ kind: 'nest', open, close, body, target: {} }];
  if (test && !maximum && !test.text.includes('loopCounter')) {
    return testBefore ? nest(`while (${test.text}) {`) : nest('do {', `} while (${test.text});`);
  }
  // loopCounter is the number of rounds that have been completed when the condition is tested.
  const exit = test ? ifElse(not(test), [{ kind: 'jump', verb: 'break', target: {}, labelled: false }], []) : [];
  body.splice(testBefore ? 0 : 1, 0, ...exit);
  const bound = maximum ? ` loopCounter ${testBefore ? '<' : '<='} ${maximum}` : ' ';
  return nest(`for (let loopCounter = ${testBefore ? 0 : 1};${bound}; loopCounter += 1) {`);
}

function multiplied(node: FlowNode, loop: MultiInstance, writing: Writing): Code {
  const { findings, translator, steps, use, useStep } = writing;
  const step = stepOf(node, writing);
  const required = (text: string) => {
    const expression = readExpression(text, node, 'Simplify it.', findings);
    if (!expression) findings.error('unsupported', node, 'Its multi-instance settings cannot be translated.');
    return expression ?? { kind: 'literal' as const, value: null };
  };
  const declared = (name: string): string => {
    try {
      translator.data.field(checkedName(name));
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      findings.error('invalid', node, `${error.message}.`);
    }
    return quote(name);
  };

  const source = loop.collection ?? loop.cardinality;
  const expression = source && readExpression(source, node, 'An activity lists its items.', findings);
  const items = expression
    ? translator.value(expression, use, loop.collection ? 'list' : 'number')
    : { text: `await ${useStep(steps.question(node, 'items'))}(data)` };
  translator.data.field('loopCounter').types.add('number');
  const { output, completion } = loop;
  const options = record({
    items: items.text,
    as: declared(loop.item),
    concurrency: String(loop.concurrency),
    collect:
      output &&
      record({
        into: declared(output.collection),
        value: `(data) => ${translator.value(required(output.element), use).text}`,
      }),
    until: completion && `(data) => ${translator.test(required(completion), use).text}`,
  });
  if (output) translator.data.field(output.collection).item();
  return call(`await ${use('forEach')}`, 'data', step, options);
}
