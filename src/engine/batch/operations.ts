// What each kind of batch needs, and what it selects.
import { checkBlob } from '../execution/sizes.js';
import { requiredId } from '../protocol/checks.js';
import { unprefixed } from '../protocol/enums.js';
import { invalidArgument } from '../protocol/errors.js';
import { enums, type api } from '../protocol/proto.js';
import type { Settings } from '../settings.js';
import { ACTIVITIES, WORKFLOWS, type Kind } from '../visibility/kinds.js';

const Type = unprefixed(enums.BatchOperationType, 'BATCH_OPERATION_TYPE');

export interface Operation {
  readonly type: enums.BatchOperationType;
  readonly kind: Kind;
  /** A query selects closed ones too. */
  readonly takesClosed?: boolean;
}

const OPERATIONS = {
  terminationOperation: { type: Type.TERMINATE_WORKFLOW, kind: WORKFLOWS },
  signalOperation: { type: Type.SIGNAL_WORKFLOW, kind: WORKFLOWS },
  cancellationOperation: { type: Type.CANCEL_WORKFLOW, kind: WORKFLOWS },
  deletionOperation: { type: Type.DELETE_WORKFLOW, kind: WORKFLOWS, takesClosed: true },
  resetOperation: { type: Type.RESET_WORKFLOW, kind: WORKFLOWS, takesClosed: true },
  updateWorkflowOptionsOperation: { type: Type.UPDATE_WORKFLOW_EXECUTION_OPTIONS, kind: WORKFLOWS },
  unpauseActivitiesOperation: { type: Type.UNPAUSE_ACTIVITY, kind: WORKFLOWS },
  resetActivitiesOperation: { type: Type.RESET_ACTIVITY, kind: WORKFLOWS },
  updateActivityOptionsOperation: { type: Type.UPDATE_ACTIVITY_OPTIONS, kind: WORKFLOWS },
  cancelActivitiesOperation: { type: Type.CANCEL_ACTIVITY, kind: ACTIVITIES },
  terminateActivitiesOperation: { type: Type.TERMINATE_ACTIVITY, kind: ACTIVITIES },
  deleteActivitiesOperation: { type: Type.DELETE_ACTIVITY, kind: ACTIVITIES, takesClosed: true },
} satisfies Partial<Record<keyof api.IStartBatchOperationRequest, Operation>>;

export type OperationName = keyof typeof OPERATIONS;

export function operationOf(
  request: api.IStartBatchOperationRequest,
): Operation & { name: OperationName; identity: string } {
  const name = (Object.keys(OPERATIONS) as OperationName[]).find((each) => request[each]);
  if (!name) throw invalidArgument('Batch operation is not set on request.');
  return { ...OPERATIONS[name], name, identity: (request[name] as { identity?: string }).identity ?? '' };
}

/** Refuses now what would fail for every target. */
export function checkOperation(request: api.IStartBatchOperationRequest, settings: Settings): void {
  const { signalOperation: signal, resetOperation: reset, updateWorkflowOptionsOperation: options } = request;
  const update = request.updateActivityOptionsOperation;
  const activities = request.unpauseActivitiesOperation ?? request.resetActivitiesOperation ?? update;
  if (signal) requiredId(signal.signal, 'SignalName');
  checkBlob(signal?.input ?? request.terminationOperation?.details, settings);
  if (options && !(options.workflowExecutionOptions && options.updateMask)) {
    throw invalidArgument('must provide UpdateOptions and UpdateMask');
  }
  if (reset && !((reset.options as { target?: string } | null)?.target ?? reset.resetType)) {
    throw invalidArgument('batch reset missing target');
  }
  if (activities && !activities.type && !activities.matchAll) {
    throw invalidArgument('Either activity type must be set, or match all should be set to true');
  }
  if (update && Boolean(update.activityOptions) === Boolean(update.restoreOriginal)) {
    throw invalidArgument('Either activity options must be set, or restore original should be set to true');
  }
}
