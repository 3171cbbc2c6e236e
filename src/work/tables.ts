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
      /** Null for work that people of every site may claim. */
      siteId: string | null;
      assigneeId: string | null;
      /** The role, assignee and site that the workflow last named, as JSON. A claim lasts while they stay the same. */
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
    /** What is known of each tenant's work list as a whole. */
    workLists: {
      tenantId: string;
      /** Changes together with `work`. If the two disagree, something other than Waybill has changed the list. */
      rowCount: Generated<number>;
      /** Set until every open run has been put into `workChecks`. */
      rebuildAskedAt: string | null;
      /** The engine whose runs the list shows, in words for the operator. `namespaceId` is what identifies it. */
      engine: string | null;
      namespace: string | null;
      namespaceId: string | null;
    };
    /** The workflows that are to be asked which work they have on offer. */
    workChecks: {
      tenantId: string;
      workflowId: string;
      /** When it is next asked, or when the present attempt is given up. */
      dueAt: string;
      attempts: number;
      /** Why the last attempt failed. */
      error: string | null;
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
