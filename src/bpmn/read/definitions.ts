import { type Findings, Refusal } from '../findings.js';
import type { Definitions, MessageFlow, Process } from '../model.js';
import { decode } from './decode.js';
import { readDrawing } from './drawing.js';
import { References } from './references.js';
import { ScopeReader } from './scopes.js';
import { attribute, children, describe, parseXml } from './xml.js';

export function readDefinitions(source: Uint8Array | string, findings: Findings): Definitions {
  const root = parseXml(decode(source, findings));
  if (root.name !== 'definitions') {
    throw new Refusal('This is not BPMN 2.0: its root is not <definitions> in the namespace of the BPMN model.');
  }
  const references = new References(root, findings);
  const collaboration = (name: string) => children(root, 'collaboration').flatMap((part) => children(part, name));
  const reader = new ScopeReader(references, findings, collaboration('association'));
  const drawing = readDrawing(root, references);
  const pools = new Map(
    collaboration('participant').map((pool) => [references.id(attribute(pool, 'processRef')), describe(pool)]),
  );

  const processes = children(root, 'process')
    .map((element): Process => {
      const process = describe(element);
      const pool = pools.get(process.id);
      drawing.bands.set(process.id, [...(pool ? [pool] : []), ...reader.readLanes(element)]);
      return {
        ...process,
        label: pool?.label || process.label,
        workflow: attribute(element, 'waybill:workflow'),
        ...reader.read(element, { pool: pool?.label || undefined }),
      };
    })
    // A pool with nothing in it stands for someone else's process.
    .filter(({ nodes }) => nodes.length > 0);
  if (processes.length === 0) {
    const isChoreography = children(root, 'choreography').length > 0;
    const message = isChoreography ? 'A choreography has no process to run.' : 'No process has anything in it.';
    throw new Refusal(message, 'unsupported');
  }

  const messageFlows = collaboration('messageFlow').flatMap((element): MessageFlow[] => {
    const [from, to] = ['sourceRef', 'targetRef'].map((end) =>
      reader.nodes.get(references.id(attribute(element, end))),
    );
    return from && to ? [{ ...describe(element), source: from, target: to }] : [];
  });
  return { label: describe(root).label, processes, messageFlows, drawing };
}
