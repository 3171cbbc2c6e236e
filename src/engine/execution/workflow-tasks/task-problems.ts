// Keeps the search attribute by which operators find workflows whose tasks keep failing.
import { pascalName, TaskFailedCause, TimeoutType } from '../../protocol/enums.js';
import type { enums } from '../../protocol/proto.js';
import { setKeywords } from '../memo-and-search-attributes.js';
import type { Transition } from '../transition.js';

const ATTRIBUTE = 'TemporalReportedProblems';
const FAILURES_TO_REPORT = 5;

export function reportTaskProblem(
  t: Transition,
  problem: { failed: enums.WorkflowTaskFailedCause } | { timedOut: enums.TimeoutType },
): void {
  if (t.head.taskAttempt < FAILURES_TO_REPORT) return;
  const [category, cause] =
    'failed' in problem
      ? ['WorkflowTaskFailed', `Cause${pascalName(TaskFailedCause, problem.failed)}`]
      : ['WorkflowTaskTimedOut', `Cause${pascalName(TimeoutType, problem.timedOut)}`];
  t.head.hasReportedProblem = true;
  setKeywords(t, ATTRIBUTE, [`category=${category}`, `cause=${category}${cause}`]);
}

export function clearTaskProblem(t: Transition): void {
  if (!t.head.hasReportedProblem) return;
  t.head.hasReportedProblem = undefined;
  setKeywords(t, ATTRIBUTE, []);
}
