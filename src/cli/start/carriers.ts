// Ties the carrier that is named after a workflow to that workflow's work. Neither the work list nor the warehouse
// knows of the other.
import { passCarrier, releaseCarrier } from '../../warehouse/index.js';
import { workEnded, workPassed } from '../../work/index.js';

workPassed.handle(async (change, passed) => {
  for (const { workflowId, assigneeId } of passed) await passCarrier(change, workflowId, assigneeId);
});

workEnded.handle(async (change, workflowIds) => {
  for (const carrier of workflowIds) await releaseCarrier(change, { carrier });
});
