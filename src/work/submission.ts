import type { Caller, Database } from '../database/index.js';
import type { Namespace } from '../temporal/index.js';
import type { Step, StepAnswer, Text } from '../sdk/workflow/index.js';
import type { Work } from './work-rows.js';

/** One call of `userDataInput`. */
export interface Submission {
  database: Database;
  namespace: Namespace;
  caller: Caller;
  workflowId: string;
  /** The same whenever this person gives this answer to this step. */
  answerId: string;
  /** What the workflow is sent. */
  answer: Required<StepAnswer>;
  /** All of the workflow's rows in the work list. */
  listed: Work[];
  /** Those of them that the caller holds. */
  held: Work[];
}

export interface Verdict {
  accepted: boolean;
  errors: Text[];
  next: Step | null;
  finished: boolean;
}

export function accepted(next: Step | null, finished: boolean): Verdict {
  return { accepted: true, errors: [], next, finished };
}

export function refused(step: Step, errors: Text[]): Verdict {
  return { accepted: false, errors, next: step, finished: false };
}
