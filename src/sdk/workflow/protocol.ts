// What a workflow and the API say to each other about people's steps. It is plain Temporal, so any SDK can speak it.
import { defineQuery, defineUpdate } from '@temporalio/workflow';
import type { Text } from './text.js';

export type JsonSchema = Record<string, unknown>;

export interface Step {
  stepId: string;
  nextActivityName: string;
  properties: Record<string, unknown>;
  inputSchema: JsonSchema;
  /** The key of the work that the step belongs to. */
  work?: string;
}

export interface StepUser {
  id: string;
  name: string;
}

export interface StepAnswer {
  stepId: string;
  data: unknown;
  user?: StepUser;
  /** The keys of the work that the user holds. Left out, any step may be answered. */
  work?: string[];
  /** Echoed in a refusal, so that the API can tell a fresh verdict from a remembered one. */
  submissionId?: string;
}

export interface StepResult {
  accepted: boolean;
  errors: Text[];
  next: Step | null;
  finished: boolean;
  /** The key of the work that was answered. */
  work?: string;
  submissionId?: string;
}

/** The whole state of one piece of work, as its workflow reports it to the work list. */
export interface WorkReport {
  key: string;
  /** Grows with each report of a run, so that a late one is ignored. */
  revision: number;
  title: Text;
  role?: string;
  site?: string;
  assignee?: string;
  priority?: number;
  dueAt?: string;
  idleAfterMs?: number;
  finished: boolean;
}

export interface WorkOrigin {
  workflowId: string;
  workflowName: string;
  runId: string;
  firstRunId: string;
}

/** What `waybill/worker` adds to every worker. */
export interface BuiltInActivities {
  waybillReportWork(report: WorkReport & WorkOrigin): Promise<void>;
}

/** The open step of the work with that key, or the first open step of the workflow. */
export const stepQuery = defineQuery<Step | null, [workKey?: string]>('nextActivityProperties');

/** Every piece of work that is on offer. The API asks for it when a reset has made a new run. */
export const workQuery = defineQuery<WorkReport[]>('openWork');

/** Answers a step, and returns once the next one is open or the work has ended. */
export const answerUpdate = defineUpdate<StepResult, [StepAnswer]>('userDataInput');
