import { ApplicationFailure, CancellationScope, metricMeter, rootCause, TemporalFailure } from '@temporalio/workflow';

type Undoers<Undo> = Record<keyof Undo, (...args: never[]) => Promise<unknown>>;

/** A compensation is data, so that it can cross continue-as-new and be named in a failure. */
export interface Compensation {
  name: string;
  args: unknown[];
}

export interface Saga<Undo extends Undoers<Undo>> {
  /** Call it before the action that it undoes: an action that failed or was cancelled may still have had its effect. */
  compensateWith: <Name extends keyof Undo & string>(name: Name, ...args: Parameters<Undo[Name]>) => void;
  /** Forgets the compensations so far, at a point of no return. */
  commit: () => void;
  /** What to pass through continue-as-new, and then to `saga` as `carried`. */
  carry: () => Compensation[];
}

/**
 * Runs `body`. If it fails or is cancelled, runs its compensations, last first, and throws its error. Each compensation
 * is tried whatever became of the others; if any fails, the error is a `CompensationFailed` whose details list them.
 */
export async function saga<Undo extends Undoers<Undo>, Result>(
  undo: Undo,
  body: (saga: Saga<Undo>) => Promise<Result>,
  { carried = [] }: { carried?: Compensation[] } = {},
): Promise<Result> {
  const compensations = [...carried];
  try {
    return await body({
      compensateWith(name, ...args) {
        // It is better to fail now, before the action, than when the action has to be undone.
        if (typeof undo[name] !== 'function') throw new TypeError(`The saga has no compensation "${name}".`);
        compensations.push({ name, args: args.map(snapshot) });
      },
      commit: () => void compensations.splice(0),
      carry: () => [...compensations],
    });
  } catch (error) {
    // Anything else is continue-as-new, or a bug, which stops the run until its code is fixed. Neither ends the work.
    if (!(error instanceof TemporalFailure)) throw error;
    const failed = await CancellationScope.nonCancellable(() => compensate(undo, compensations));
    if (failed.length === 0) throw error;
    const list = failed.map(({ name, message }) => `${name} (${message})`).join(', ');
    throw ApplicationFailure.create({
      type: 'CompensationFailed',
      message: `Could not undo: ${list}.`,
      nonRetryable: true,
      details: failed,
      cause: error,
    });
  }
}

async function compensate(
  undo: Record<string, unknown>,
  compensations: Compensation[],
): Promise<(Compensation & { message: string })[]> {
  const failed = [];
  const counter = metricMeter.createCounter('waybill_compensations', undefined, 'Compensations that sagas have run');
  for (let next; (next = compensations.pop());) {
    let outcome = 'succeeded';
    try {
      await (undo[next.name] as (...args: unknown[]) => Promise<unknown>)(...next.args);
    } catch (error) {
      outcome = 'failed';
      failed.push({ ...next, message: rootCause(error) ?? String(error) });
    }
    counter.add(1, { compensation: next.name, outcome });
  }
  return failed;
}

/** The argument as it is now, whatever the workflow does to the object later. */
function snapshot(argument: unknown): unknown {
  const isMutable = typeof argument === 'object' && argument !== null && !ArrayBuffer.isView(argument);
  return isMutable ? JSON.parse(JSON.stringify(argument)) : argument;
}
