import { ApplicationFailure, condition, isCancellation, TemporalFailure } from '@temporalio/workflow';
import type { CatchEvent, Watch } from './catch-events.js';
import { FAULT } from './data.js';
import type { Frame } from './frame.js';
import { passed, shapeOf, type Step } from './run.js';

/** What to do when an event occurs. */
export interface Reaction<Data> {
  event: CatchEvent<Data>;
  interrupting: boolean;
  handler?: Step<Data> | undefined;
}

/** The type of the failure with which a cancel end event leaves its transaction. */
export const CANCELLED = 'BpmnTransactionCancelled';

/** Starts a further token each time that the event occurs. */
export function whenever<Data>(event: CatchEvent<NoInfer<Data>>, handler?: Step<Data>): Reaction<Data> {
  return { event, handler, interrupting: false };
}

/** Stops every token of the process or subprocess, and runs the handler instead. */
export function interruptOn<Data>(event: CatchEvent<NoInfer<Data>>, handler: Step<Data>): Reaction<Data> {
  return { event, handler, interrupting: true };
}

/** One that names the code comes before one that takes any. */
function catcher<Data>(reactions: Reaction<Data>[], kind: string, code?: string | null): Reaction<Data> | undefined {
  const candidates = reactions.filter(({ event }) => event.catches?.kind === kind);
  const withCode = (wanted?: string | null) => candidates.find(({ event }) => event.catches?.code === wanted);
  return withCode(code) ?? withCode(undefined);
}

function errorCatcher<Data>(reactions: Reaction<Data>[], error: unknown): Reaction<Data> | undefined {
  if (!(error instanceof TemporalFailure) || isCancellation(error)) return undefined;
  let cause: Error | undefined = error;
  while (cause instanceof TemporalFailure && !(cause instanceof ApplicationFailure)) cause = cause.cause;
  const code = cause instanceof ApplicationFailure ? cause.type : undefined;
  if (code === FAULT) return undefined;
  return code === CANCELLED ? catcher(reactions, 'cancel') : catcher(reactions, 'error', code);
}

/** Runs `body` in the frame until its last token has ended, or returns the reaction that interrupted it. */
export async function supervise<Data>(
  frame: Frame,
  data: Data,
  body: () => Promise<unknown>,
  reactions: Reaction<Data>[] = [],
): Promise<Reaction<Data> | undefined> {
  let interruption: Reaction<Data> | undefined;
  const watches = new Map<Reaction<Data>, Watch>();

  function react(reaction: Reaction<Data>): void {
    const { event, interrupting, handler } = reaction;
    passed(event.id);
    if (interrupting) {
      interruption ??= reaction;
      frame.stop();
    } else if (handler) frame.owner().start(() => handler(data));
  }

  function earliest(): Reaction<Data> | undefined {
    let first: { reaction: Reaction<Data>; at: number } | undefined;
    for (const [reaction, watch] of watches) {
      const at = watch.occurredAt();
      // Work that is done stays done, even if an event came a moment before its result.
      if (at === undefined || (frame.threads === 0 && (reaction.interrupting || at > frame.finishedAt))) continue;
      if (!first || at < first.at) first = { reaction, at };
    }
    return first?.reaction;
  }

  frame.onEscalation = (code, from) => {
    // An event subprocess does not catch what it throws itself.
    const inside = new Set(from.lineage().map(({ scope }) => (scope === frame.scope ? undefined : scope?.id)));
    const others = reactions.filter(({ event }) => !frame.scope || !inside.has(shapeOf(event.id)?.parent ?? ''));
    const reaction = catcher(others, 'escalation', code);
    if (reaction) react(reaction);
    return reaction !== undefined;
  };

  try {
    frame.start(async () => {
      for (const reaction of reactions) {
        if (reaction.event.watch) watches.set(reaction, reaction.event.watch(data));
      }
      await body();
    });
    while (!frame.isStopped) {
      await condition(() => frame.isOver || earliest() !== undefined);
      frame.parent?.throwIfStopped();
      const reaction = frame.isStopped ? undefined : earliest();
      if (reaction) {
        watches.get(reaction)!.take();
        react(reaction);
      } else if (frame.isOver) break;
    }
    if (frame.failure) {
      const reaction = errorCatcher(reactions, frame.failure.error);
      if (!reaction) throw frame.failure.error;
      react(reaction);
    }
    if (!frame.isStopped) frame.throwIfDeadlocked();
    return interruption;
  } finally {
    await frame.close();
  }
}
