import type { Generated } from 'kysely';

declare module '../database/tables.js' {
  interface Tables {
    work: {
      sequence: Generated<number>;
      tenantId: string;
      workflowId: string;
      key: string;
      workflowName: string;
      runId: string;
      firstRunId: string;
      revision: number;
      /** JSON: a string, or one for each language. */
      title: string;
      role: string | null;
      assigneeId: string | null;
      /** The role and assignee that the workflow last named, as JSON. A claim lasts while they stay the same. */
      offeredTo: string;
      priority: number;
      /** `never` where there is none, which sorts after every time. */
      dueAt: string;
      idleAfterMs: number;
      offeredAt: string;
      claimedAt: string | null;
      /** When the claim returns to the role. */
      idleAt: string | null;
      /**
       * Only OPEN work is listed. FINISHED work stays until its workflow confirms the end, since the task that reported
       * it may yet fail. CONTINUING work keeps its claim while a new run has the chance to take it over.
       */
      state: 'OPEN' | 'FINISHED' | 'CONTINUING';
      reportedAt: string;
    };
    /** The last answer to each step of the workflows that take signals. Temporal remembers answers that were updates. */
    signalledAnswers: {
      tenantId: string;
      /** Derived from the workflow's id and the step's. */
      id: string;
      answerId: string;
      submissionId: string;
      /** JSON. Null until the workflow has accepted the answer. */
      result: string | null;
      answeredAt: string;
    };
  }
}
