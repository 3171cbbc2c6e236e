import type { Workflow } from '@temporalio/workflow';
import type { StepUser } from './protocol.js';
import type { Text } from './text.js';

export interface ManualStart {
  /** Anyone with one of these roles may start the workflow. */
  roles: string[];
  /** What the floor app calls it. */
  title: Text;
}

/** The one argument of a workflow that a person has started. */
export interface StartRequest {
  user: StepUser;
  /** The first of the workflow's `roles` that the user has. */
  role: string;
  /** What they scanned in order to start it, if anything. */
  code: string | null;
}

/** Lets people start a workflow from the floor app; its worker registers that. It should offer work to `user.id`. */
export function setManualStart(workflow: Workflow, manualStart: ManualStart): void {
  Object.assign(workflow, { manualStart });
}
