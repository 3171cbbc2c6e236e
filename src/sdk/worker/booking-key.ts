import { createHash } from 'node:crypto';
import { activityInfo } from '@temporalio/activity';

/**
 * An idempotency key for a change that the calling activity makes, such as `bookingKey('refund', returnId)`. It depends
 * only on the workflow's id and on `what`, so it stays the same through retries, continue-as-new and a reset of the run.
 * Two changes of one workflow that should both happen must differ in `what`.
 */
export function bookingKey(...what: [string, ...(string | number)[]]): string {
  const workflowId = activityInfo().workflowExecution?.workflowId;
  return createHash('sha256')
    .update(JSON.stringify([workflowId, ...what]))
    .digest('hex');
}
