import { CancellationScope, condition, defineSignal, isCancellation, setHandler } from '@temporalio/workflow';
import type { Person, Trigger } from '../../sdk/workflow/index.js';

/** The triggers of a flow that starts on the event `start`, and whose work is over when any of `endings` happens. */
export function lifetimeTriggers(start: string, endings: Pick<Trigger, 'event' | 'filter'>[]): Trigger[] {
  return [{ event: start, kind: 'START' }, ...endings.map((ending): Trigger => ({ ...ending, kind: 'INTERMEDIATE' }))];
}

/**
 * Runs `work` until it returns or an INTERMEDIATE trigger signals, and then takes the person's work off the list.
 * `signalsItself` says that the work's last booking raises one of those triggers.
 */
export async function untilEnded(
  { triggers, person, signalsItself }: { triggers: Trigger[]; person: Person; signalsItself?: boolean },
  work: () => Promise<void>,
): Promise<void> {
  const scope = new CancellationScope();
  let hasEnded = false;
  for (const { event } of triggers.filter(({ kind }) => kind === 'INTERMEDIATE')) {
    setHandler(defineSignal(event), () => {
      hasEnded = true;
      scope.cancel();
    });
  }
  try {
    if (!hasEnded) await scope.run(work);
  } catch (error) {
    if (!hasEnded || !isCancellation(error)) throw error;
  }
  await person.finish();
  // Waits for that signal. If it arrived while the run was closing, the workflow task would fail, and the reply to the
  // last answer with it.
  if (signalsItself) await condition(() => hasEnded, '30s');
}
