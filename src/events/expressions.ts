import { evaluate, parseExpression } from 'feelin';
import { WaybillError } from '../database/index.js';

type Node = ReturnType<typeof parseExpression>['topNode'];

const MAX_EXPRESSION_LENGTH = 2000;
const EMPTY_VARIABLES = { before: {}, after: {} };

function descendants(node: Node): Node[] {
  const found = [node];
  for (let child = node.firstChild; child; child = child.nextSibling) found.push(...descendants(child));
  return found;
}

/** Within the brackets of `lines[quantity > 1]`, any name may be a field of a line. */
function isInsideListFilter(node: Node): boolean {
  for (let inner = node; inner.parent; inner = inner.parent) {
    if (inner.parent.name === 'FilterExpression' && inner.from > inner.parent.from) return true;
  }
  return false;
}

function isBuiltIn(name: string): boolean {
  return evaluate(name, EMPTY_VARIABLES).warnings.length === 0;
}

function findProblem(expression: string): string | undefined {
  if (expression.trim() === '') return 'it is empty';
  if (expression.length > MAX_EXPRESSION_LENGTH) return `it is longer than ${MAX_EXPRESSION_LENGTH} characters`;
  const nodes = descendants(parseExpression(expression, EMPTY_VARIABLES, undefined).topNode);
  const source = (node: Node): string => expression.slice(node.from, node.to);
  const broken = nodes.find((node) => node.type.isError);
  if (broken) return `it is not valid FEEL at character ${broken.from + 1}`;

  const declared = new Set(nodes.filter((node) => node.name === 'Name').map(source));
  for (const node of nodes) {
    // FEEL reads `a == b` as a comparison of `a` with the test `= b`, which is never true.
    if (node.name === 'SimplePositiveUnaryTest' && node.prevSibling?.name === 'CompareOp') {
      return 'FEEL compares with = and !=';
    }
    if (node.name === 'FunctionDefinition') return 'it may not define a function';
    if (node.name === 'IterationContext' && node.getChild('..')) return 'it may not loop over a range';
    if (node.name !== 'VariableName' || declared.has(source(node))) continue;
    const isCalled = node.parent?.name === 'FunctionInvocation';
    // FEEL gives null for an unknown name, so a misspelt trigger would never fire and never say why.
    if ((isCalled || !isInsideListFilter(node)) && !isBuiltIn(source(node))) {
      return isCalled ? `there is no function "${source(node)}"` : `"${source(node)}" is neither before nor after`;
    }
  }
  return undefined;
}

/** Refuses an expression that cannot do what its author meant. `label` names it in the message. */
export function checkExpression(label: string, expression: string): void {
  let problem: string | undefined;
  try {
    problem = findProblem(expression);
  } catch (error) {
    problem = error instanceof RangeError ? 'it is nested too deeply' : (error as Error).message;
  }
  if (problem) throw new WaybillError('BAD_USER_INPUT', `${label} cannot be used: ${problem}.`);
}
