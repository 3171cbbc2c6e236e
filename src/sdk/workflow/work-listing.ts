import { type Duration, msOptionalToNumber } from '@temporalio/common';
import { ApplicationFailure, CancellationScope, proxyLocalActivities, workflowInfo } from '@temporalio/workflow';
import type { BuiltInActivities, WorkReport } from './protocol.js';
import type { Text } from './text.js';

export interface WorkOffer {
  title: Text;
  /** Anyone with this role may claim the work. */
  role?: string;
  /** The id or code of a site. People who belong to another site are not offered the work. */
  site?: string | undefined;
  /** The id or name of the user who gets the work without claiming it. */
  assignee?: string;
  /** From 1 (most urgent) to 5. Default: 3. */
  priority?: number;
  /** Orders work of equal priority. ISO 8601, or a date. */
  dueAt?: string | Date;
  /** A claim without an answer for this long returns to the role. Default: 15 minutes. */
  idleAfter?: Duration;
  /** Names the work within its workflow. Offering the same key after continue-as-new keeps the claim. */
  key?: string;
}

export type WorkChange = Partial<Omit<WorkOffer, 'key'>>;

// A local activity costs no round trip to the engine. Its retries wait on timers, so that an API that is down does
// not keep the workflow task open.
const activities = proxyLocalActivities<BuiltInActivities>({
  startToCloseTimeout: '5s',
  localRetryThreshold: '1s',
  retry: { initialInterval: '500ms', maximumInterval: '10s' },
});

// Counted for the whole run, because a key may be offered again once its earlier work has finished.
let lastRevision = 0;

function checked(offer: WorkOffer): WorkOffer {
  if (!offer.role && !offer.assignee) throw ApplicationFailure.nonRetryable('Work needs a role or an assignee.');
  if (offer.dueAt !== undefined && Number.isNaN(new Date(offer.dueAt).getTime())) {
    throw ApplicationFailure.nonRetryable(`dueAt is not a time: ${String(offer.dueAt)}`);
  }
  return offer;
}

/** One piece of work's entry in the work list. */
export class WorkListing {
  listed = false;
  finished = false;
  private offer: WorkOffer;

  constructor(
    readonly key: string,
    offer: WorkOffer,
  ) {
    this.offer = checked(offer);
  }

  change(change: WorkChange): void {
    // Naming a role alone takes the work from the person it was given to.
    const assignee = change.role === undefined ? this.offer.assignee : undefined;
    this.offer = checked({ ...this.offer, assignee, ...change });
  }

  report(): WorkReport {
    const { title, role, site, assignee, priority, dueAt, idleAfter } = this.offer;
    return {
      key: this.key,
      revision: lastRevision,
      title,
      role,
      site,
      assignee,
      priority,
      dueAt: dueAt === undefined ? undefined : new Date(dueAt).toISOString(),
      idleAfterMs: msOptionalToNumber(idleAfter),
      finished: this.finished,
    };
  }

  async publish(): Promise<void> {
    this.listed = true;
    lastRevision += 1;
    const { workflowId, workflowType, runId, firstExecutionRunId } = workflowInfo();
    const report = { ...this.report(), workflowId, workflowName: workflowType, runId, firstRunId: firstExecutionRunId };
    await CancellationScope.nonCancellable(() => activities.waybillReportWork(report));
  }
}
