// generated/manifest.json: a digest of each element's part in a run's history. Comparing two says whether the new code
// replays the runs of the old.
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { allNodes, entryNodes, type FlowNode, type Process, type FlowScope } from './model.js';

/** Raise this whenever a change to the compiler makes the same diagram produce a different history. */
const BEHAVIOUR_VERSION = 1;

const manifestSchema = z.object({
  behaviourVersion: z.number(),
  workflows: z.record(z.string(), z.array(z.tuple([z.string(), z.string(), z.string()]))),
});

/** Id, label and digest. */
type Entry = [string, string, string];

/** How a workflow differs from the one that was compiled before. */
export interface WorkflowChange {
  workflow: string;
  /** Whether every run that the old code began goes on under the new. */
  safe: boolean;
  /** Why not. */
  reasons: string[];
}

function digest(facts: unknown): string {
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex').slice(0, 12);
}

function beginnings(scope: FlowScope): string[] {
  return [...entryNodes(scope), ...scope.nodes.filter((node) => node.isEventSubProcess)].map(({ id }) => id);
}

/** Labels, roles, documentation and the drawing are left out, except where `facts` has a name made from them. */
function behaviour(node: FlowNode, facts: string[] | undefined): unknown {
  const { kind, event, interrupting, loop, boundaries, handler, scope, outgoing } = node;
  return [
    [kind, interrupting, loop, handler?.id, facts],
    event.kind === 'timer' ? 'timer' : { ...event, filter: undefined, correlation: undefined },
    boundaries.map(({ id }) => id),
    scope && beginnings(scope),
    outgoing.map(({ target, condition, isDefault }) => [target.id, condition, isDefault]),
  ];
}

export function manifestText(workflows: Map<Process, string>, facts: Map<FlowNode, string[]>): string {
  const sections = [...workflows].map(([process, workflow]) => {
    const entries: Entry[] = [
      [process.id, process.label, digest(beginnings(process))],
      ...allNodes(process).map((node): Entry => [node.id, node.label, digest(behaviour(node, facts.get(node)))]),
    ];
    return `    "${workflow}": [\n${entries.map((entry) => `      ${JSON.stringify(entry)}`).join(',\n')}\n    ]`;
  });
  return `{\n  "behaviourVersion": ${BEHAVIOUR_VERSION},\n  "workflows": {\n${sections.join(',\n')}\n  }\n}\n`;
}

function differences(before: Entry[], after: Entry[]): string[] {
  const [old, current] = [before, after].map((entries) => new Map(entries.map(([id, , sum]) => [id, sum])));
  const name = ([id, label]: Entry): string => (label ? `"${label}" (${id})` : id);
  return [
    ...before.filter(([id]) => !current!.has(id)).map((entry) => `${name(entry)} is gone`),
    ...after
      .filter(([id, , sum]) => old!.get(id) !== sum)
      .map((entry) => `${name(entry)} ${old!.has(entry[0]) ? 'does something else, or leads elsewhere' : 'is new'}`),
  ];
}

/** A verdict for each workflow of the earlier manifest. Where that cannot be read, nothing is known to be safe. */
export function compareManifests(beforeText: string, afterText: string): WorkflowChange[] {
  const after = manifestSchema.parse(JSON.parse(afterText));
  let before: z.infer<typeof manifestSchema>;
  try {
    before = manifestSchema.parse(JSON.parse(beforeText));
  } catch {
    const reasons = ['the earlier manifest.json is missing or cannot be read'];
    return Object.keys(after.workflows).map((workflow) => ({ workflow, safe: false, reasons }));
  }
  return Object.entries(before.workflows).map(([workflow, entries]) => {
    const current = after.workflows[workflow];
    const reasons = Array.isArray(current)
      ? differences(entries, current)
      : ['the workflow is gone or has another name'];
    if (before.behaviourVersion !== after.behaviourVersion)
      reasons.push('this version of Waybill compiles it differently');
    return { workflow, safe: reasons.length === 0, reasons };
  });
}
