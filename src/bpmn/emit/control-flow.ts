// Turns jumps into structure, after Ramsey's "Beyond Relooper": the code of a vertex is followed by that of the merges
// which it dominates, so that a jump is falling through, `break`, `continue`, or a call of another function.
import { remembered } from '../collections.js';
import { Refusal } from '../findings.js';
import { MAX_NESTING } from '../limits.js';
import { type Edge, isPlainEnd, type Vertex } from '../structure/graph.js';
import { Routines } from '../structure/routines.js';
import { Names } from './names.js';
import { ends, lastLine, line, loop, type Statement, type Target } from './statements.js';

/** Where control goes by running off the end of a list of statements. `undefined` is the end of the function. */
type Place = Vertex | undefined;

/** Gives the statements that take a token along an edge, or end it. */
export type Follow = (edge: Edge | undefined, options?: { inSwitch?: boolean }) => Statement[];

export interface Dialect {
  /** The code of one vertex, with whatever `follow` gives for its edges. */
  statements(vertex: Vertex, follow: Follow): Statement[];
  /** The function that begins at a vertex. */
  functionAt(head: Vertex): string | undefined;
  /** A word for the place, to make labels of. */
  nameAt(vertex: Vertex): string;
}

interface OpenLoop {
  header: Vertex;
  exit: Place;
  target: Target;
  isLeft: boolean;
  switchDepth: number;
}

/** Only walks the edges. */
const DRY_RUN: Dialect = {
  statements({ outs }, follow) {
    for (const edge of outs) follow(edge);
    return [];
  },
  functionAt: () => '',
  nameAt: () => '',
};

/** A shared ending reads better as a function than as the code after a labelled block. */
export function routinesOf(root: Vertex): Routines {
  const routines = new Routines(root);
  const writer = new FunctionWriter(routines, DRY_RUN);
  for (const head of routines.heads) writer.body(head);
  const tails = [...writer.blocks.keys()].filter((merge) => routines.isTail(merge));
  return tails.length > 0 ? new Routines(root, tails) : routines;
}

export class FunctionWriter {
  private readonly loops: OpenLoop[] = [];
  /** The merges that can only be reached by breaking out of a labelled block. */
  readonly blocks = new Map<Vertex, Target>();
  private readonly labels = new Names();
  private switchDepth = 0;
  private depth = 0;

  constructor(
    private readonly routines: Routines,
    private readonly dialect: Dialect,
  ) {}

  body(head: Vertex): Statement[] {
    return this.sequence(head, undefined);
  }

  private sequence(first: Vertex, end: Place, isInsideItsLoop = false): Statement[] {
    if (++this.depth > MAX_NESTING) {
      throw new Refusal(
        `Branches are nested more than ${MAX_NESTING} deep. Move some into subprocesses.`,
        'unsupported',
      );
    }
    const out: Statement[] = [];
    const pending = [{ vertex: first, from: 0 }];
    for (let item; (item = pending.pop());) {
      const { vertex } = item;
      const block = this.blocks.get(vertex);
      if (vertex !== first && block) {
        out.push({ kind: 'nest', open: '{', close: '}', body: out.splice(item.from), target: block });
      } else if (isPlainEnd(vertex) && ends(out)) continue;

      const afterLoop = vertex === first && isInsideItsLoop ? undefined : this.routines.afterLoop.get(vertex);
      const followers = afterLoop ?? this.routines.followers.get(vertex) ?? [];
      for (const follower of followers.toReversed()) pending.push({ vertex: follower, from: out.length });
      const next = pending.at(-1)?.vertex ?? end;
      for (const statement of afterLoop ? [this.loopAt(vertex, next)] : this.code(vertex, next)) out.push(statement);
    }
    this.depth -= 1;
    return out;
  }

  private loopAt(header: Vertex, exit: Place): Statement {
    const open = { header, exit, target: {}, isLeft: false, switchDepth: this.switchDepth };
    this.loops.push(open);
    const body = this.sequence(header, header, true);
    this.loops.pop();
    return loop(open.target, body, open.isLeft);
  }

  private code(vertex: Vertex, next: Place): Statement[] {
    return this.dialect.statements(vertex, (edge, { inSwitch = false } = {}) => {
      this.switchDepth += Number(inSwitch);
      const statements = this.jump(edge?.to, next);
      this.switchDepth -= Number(inSwitch);
      return statements;
    });
  }

  private jump(to: Place, next: Place): Statement[] {
    if (to === next) return [];
    if (to === undefined) return [lastLine('return')];
    if (this.routines.nested.has(to) && !this.loops.some(({ header }) => header === to)) return this.sequence(to, next);

    const innermost = this.loops.at(-1);
    const left = this.loops.findLast(({ exit }) => exit === to);
    const repeated = this.loops.findLast(({ header }) => header === to);
    if (repeated && (repeated === innermost || left !== innermost)) {
      repeated.target.isContinued = true;
      return [this.leave('continue', repeated, repeated !== innermost)];
    }
    const isPlainBreak = left && left === innermost && left.switchDepth === this.switchDepth;
    if (isPlainEnd(to) && !isPlainBreak) return this.code(to, next);
    if (left) {
      left.isLeft = true;
      return [this.leave('break', left, !isPlainBreak)];
    }
    if (this.routines.isHead(to)) {
      return [line(`await ${this.dialect.functionAt(to)}(data)`), ...this.jump(undefined, next)];
    }
    const target = remembered(this.blocks, to, () => ({ label: this.label('before', to) }));
    return [{ kind: 'jump', verb: 'break', target, labelled: true }];
  }

  private leave(verb: 'break' | 'continue', { header, target }: OpenLoop, labelled: boolean): Statement {
    if (labelled) target.label ??= this.label('repeat', header);
    return { kind: 'jump', verb, target, labelled };
  }

  private label(prefix: string, at: Vertex): string {
    return this.labels.claim(prefix + this.dialect.nameAt(at), 'label');
  }
}
