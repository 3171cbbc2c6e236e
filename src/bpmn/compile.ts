import { checkScope } from './check/rules.js';
import { Contracts } from './emit/contracts.js';
import { diagramText } from './emit/diagram.js';
import { Translator } from './emit/expressions.js';
import { starterTexts, typesText } from './emit/hand-written.js';
import { Names } from './emit/names.js';
import { Pools } from './emit/pools.js';
import { type Context, Steps } from './emit/steps.js';
import { WorkflowsFile } from './emit/workflows.js';
import { type Finding, Findings, Refusal } from './findings.js';
import { manifestText } from './manifest.js';
import { allNodes, type Definitions, type FlowScope } from './model.js';
import { readDefinitions } from './read/definitions.js';
import type { Vertex } from './structure/graph.js';
import { structureScope } from './structure/reduce.js';

export interface CompileOptions {
  /** Makes a possible deadlock a warning, for branches that depend on each other. A run that meets it fails. */
  allowDeadlock?: boolean;
}

export interface OutputFile {
  /** Relative, with forward slashes. */
  path: string;
  text: string;
  /** The beginning of a hand-written file, which is written only if it is missing. */
  starter: boolean;
}

export interface Compilation {
  /** False if any finding is an error. Then there are no workflows and no files. */
  ok: boolean;
  findings: Finding[];
  workflows: string[];
  files: OutputFile[];
}

export const MANIFEST_PATH = 'generated/manifest.json';

/** Compiles the bytes or text of a BPMN file. Whatever is wrong with it is a finding; it does not throw. */
export function compileDiagram(source: Uint8Array | string, options: CompileOptions = {}): Compilation {
  const findings = new Findings();
  let output: Pick<Compilation, 'workflows' | 'files'> | undefined;
  try {
    const definitions = readDefinitions(source, findings);
    for (const process of definitions.processes) checkScope(process, process, undefined, findings);
    // The token simulation can run on a diagram with unreachable parts, but not on one that breaks the rules.
    if (findings.list().every(({ severity, kind }) => severity === 'warning' || kind === 'unreachable')) {
      const graphs = structure(definitions, options, findings);
      if (!findings.hasErrors) output = emit(definitions, graphs, findings);
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    findings.error(error.kind, undefined, error.message);
  }
  const ok = !findings.hasErrors;
  return { ok, findings: findings.list(), workflows: [], files: [], ...(ok && output) };
}

/** What is unsupported or unreachable, what can deadlock or double a token, and what the compiler has to assume. */
export function checkDiagram(source: Uint8Array | string, options: CompileOptions = {}): Finding[] {
  return compileDiagram(source, options).findings;
}

function structure({ processes }: Definitions, options: CompileOptions, findings: Findings): Map<FlowScope, Vertex> {
  const { allowDeadlock = false } = options;
  const graphs = new Map<FlowScope, Vertex>();
  for (const process of processes) {
    graphs.set(process, structureScope(process, true, { owner: process, allowDeadlock, findings }));
    for (const owner of allNodes(process)) {
      if (owner.scope) graphs.set(owner.scope, structureScope(owner.scope, false, { owner, allowDeadlock, findings }));
    }
  }
  return graphs;
}

function emit(definitions: Definitions, graphs: Map<FlowScope, Vertex>, findings: Findings) {
  const names = new Names();
  const pools = new Pools(definitions, names, findings);
  const [contracts, translator] = [new Contracts(), new Translator()];
  const context: Context = { names, pools, contracts, translator, findings, facts: new Map() };
  const steps = new Steps(context);
  const workflows = new WorkflowsFile(context, steps, graphs);
  for (const process of definitions.processes) workflows.add(process);

  const generated = {
    'generated/workflows.ts': workflows.text(),
    'generated/steps.ts': steps.text(),
    'generated/types.ts': typesText(contracts, translator.data),
    'generated/diagram.ts': diagramText(workflows.diagrams, pools.workflows, definitions.drawing),
    [MANIFEST_PATH]: manifestText(pools.workflows, context.facts),
  };
  const files = (texts: Record<string, string>, starter: boolean): OutputFile[] =>
    Object.entries(texts).map(([path, text]) => ({ path, text, starter }));
  return {
    workflows: [...pools.workflows.values()],
    files: [...files(generated, false), ...files(starterTexts(contracts, translator.data), true)],
  };
}
