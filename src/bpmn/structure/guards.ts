import { parseExpression } from '../expressions/parse.js';
import { type Expression, ExpressionError } from '../expressions/syntax.js';
import { type Findings, mention } from '../findings.js';
import type { Element, Flow, FlowNode } from '../model.js';
import { oneLine } from '../read/xml.js';
import type { Guard } from './graph.js';

/** The expression, or a warning that says what happens instead. */
export function readExpression(text: string, at: Element, instead: string, findings: Findings): Expression | undefined {
  try {
    return parseExpression(text);
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    findings.warn('unsupported', at, `Cannot translate \`${oneLine(text, 80)}\`: ${error.message}. ${instead}`);
    return undefined;
  }
}

export interface Split {
  /** Whether a token takes exactly one of the flows. */
  exclusive: boolean;
  /** A flow without a guard is always taken. */
  branches: { flow: Flow; guard?: Guard }[];
}

/** How a node chooses among its outgoing flows. */
export function splitOf(node: FlowNode, findings: Findings): Split {
  const flows = node.outgoing;
  if (node.kind === 'parallel') return { exclusive: false, branches: flows.map((flow) => ({ flow })) };

  const conditional = flows.filter(({ condition }) => condition !== undefined);
  const bare = flows.filter(({ condition, isDefault }) => condition === undefined && !isDefault);
  const fallback = flows.filter(({ isDefault }) => isDefault);
  const instead = `${mention(node)} becomes a decision among its branches.`;
  const conditions = conditional.flatMap((flow): Split['branches'] => {
    const expression = readExpression(flow.condition!, flow, instead, findings);
    return expression ? [{ flow, guard: { kind: 'condition', expression, flow } }] : [];
  });
  const translated = conditions.length === conditional.length;
  const otherwise = (rest: Flow[]): Split['branches'] => rest.map((flow) => ({ flow, guard: { kind: 'otherwise' } }));

  // One flow and a default are alternatives, whatever they leave.
  if (node.kind === 'exclusive' || (flows.length === 2 && fallback.length === 1)) {
    if (!translated) return { exclusive: true, branches: labelled(flows) };
    const rest = flows.filter(({ condition }) => condition === undefined);
    return { exclusive: true, branches: [...conditions, ...(rest.length > 1 ? labelled(rest) : otherwise(rest))] };
  }
  const isChosen = conditional.length === 0 && flows.length > 1 && (node.kind === 'inclusive' || fallback.length > 0);
  if (isChosen) return { exclusive: false, branches: [...labelled(bare), ...otherwise(fallback)] };
  const guarded = translated ? conditions : labelled(conditional);
  return { exclusive: false, branches: [...bare.map((flow) => ({ flow })), ...guarded, ...otherwise(fallback)] };
}

/** A branch without a label goes by what it leads to. */
function labelled(flows: Flow[]): Split['branches'] {
  const used = new Set<string>();
  return flows.map((flow) => {
    const wanted = flow.label || flow.target.label || flow.id;
    let label = wanted;
    for (let count = 2; used.has(label); count += 1) label = `${wanted} (${count})`;
    used.add(label);
    return { flow, guard: { kind: 'label', label } };
  });
}
