import { CancellationScope, condition, continueAsNew, workflowInfo } from '@temporalio/workflow';
import { isAnswerBeingJudged } from './offer-work.js';
import { jsonBytes } from './patterns/answers.js';
import { MAX_CARRIED_BYTES } from './patterns/continue-as-new.js';

/**
 * Lets work go on for any number of steps. Call it between two steps, with the arguments from which the workflow would
 * resume. It returns at once unless the run's history has grown long, and then continues as new with those arguments.
 * People keep the work that the new run offers under the same key, and their last answer gets its first step.
 */
export async function continueAsNewIfLong(...args: unknown[]): Promise<void> {
  if (!workflowInfo().continueAsNewSuggested) return;
  // Another person's `check` may be booking their answer, and the new run would ask for it again.
  if (isAnswerBeingJudged()) await condition(() => !isAnswerBeingJudged());
  // A new run would not know that this work was called off.
  if (CancellationScope.current().consideredCancelled) return;
  const bytes = jsonBytes(args);
  if (bytes > MAX_CARRIED_BYTES) {
    // An ordinary error keeps the run until its code is mended, whereas the server would terminate it.
    throw new RangeError(`A new run can be given ${MAX_CARRIED_BYTES} bytes, but these arguments have ${bytes}.`);
  }
  await continueAsNew(...args);
}
