import { closure } from '../collections.js';
import { type Findings, mention } from '../findings.js';
import type { Element } from '../model.js';
import { doomedVertices } from '../structure/blocks.js';
import { Dominators } from '../structure/dominators.js';
import { explore } from '../structure/simulate-tokens.js';
import { type Edge, predecessors, repeatsNothing, type Vertex } from '../structure/graph.js';

export interface TokenCheck {
  owner: Element;
  allowDeadlock: boolean;
  findings: Findings;
}

function origin({ flows, from }: Edge): string {
  const source = flows[0]?.source ?? from.node;
  return source ? mention(source) : 'the start';
}

/**
 * Reports deadlocks and doubled tokens. A fork with its matching join cannot have either fault, so only the flow
 * outside such blocks is simulated.
 */
export function checkTokens(vertices: Vertex[], { owner, allowDeadlock, findings }: TokenCheck): void {
  const entry = vertices[0]!;
  const doomed = doomedVertices(vertices);
  const starts = vertices.flatMap(({ operation, outs, threads }) => (operation === 'fork' ? outs : threads));
  const byThread = new Dominators([entry, ...starts.map(({ to }) => to)], ({ outs }) => outs.map(({ to }) => to));
  const isShared = (merge: Vertex): boolean =>
    merge.ins.length > 1 && !byThread.parent(merge) && !repeatsNothing(merge);
  const joins = vertices.filter(({ operation }) => operation === 'join');
  const inside = closure([...joins, ...vertices.filter(isShared)], predecessors);
  if (inside.size === 0) return;

  const { stuck, doubled, flooded, complete } = explore({ entry, inside, doomed });
  for (const [join, { has, lacks }] of stuck) {
    const missing = lacks ? ` while none comes from ${origin(lacks)}` : '';
    const message = `It can wait for ever: a token can arrive from ${origin(has)}${missing}.`;
    findings[allowDeadlock ? 'warn' : 'error']('deadlock', join.node, message);
  }
  for (const [merge, inlets] of doubled) {
    const sources = inlets.slice(0, 2).map(origin).join(' and from ');
    const message = `Tokens from ${sources} can both pass here, so what follows can run twice.`;
    findings.warn('duplicate-token', merge.node, message);
  }
  for (const place of doubled.size > 0 ? [] : flooded) {
    findings.warn(
      'duplicate-token',
      place.node,
      'A loop can send it several tokens at once, so what follows can run twice.',
    );
  }
  if (!complete) {
    findings.warn('assumption', owner, 'It has too many combinations of branches to try them all for deadlocks.');
  }
}
