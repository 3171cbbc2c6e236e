import { Status, unprefixed } from '../protocol/enums.js';
import { enums } from '../protocol/proto.js';

/** One of the things that can be listed. */
export interface Kind {
  /** Stored; below `KIND_SLOTS`. */
  readonly code: number;
  /** Its own names for columns: `ActivityId` for `WorkflowId`. */
  readonly aliases: Readonly<Record<string, string>>;
  readonly statuses: Readonly<Record<string, number>>;
}

const KIND_SLOTS = 8;

export const ActivityStatus = unprefixed(enums.ActivityExecutionStatus, 'ACTIVITY_EXECUTION_STATUS');

export const WORKFLOWS: Kind = { code: 0, aliases: {}, statuses: Status };
export const SCHEDULES: Kind = { code: 1, aliases: { ScheduleId: 'WorkflowId' }, statuses: Status };
export const ACTIVITIES: Kind = {
  code: 2,
  aliases: { ActivityId: 'WorkflowId', ActivityType: 'WorkflowType' },
  statuses: ActivityStatus,
};

export const OperationStatus = unprefixed(enums.NexusOperationExecutionStatus, 'NEXUS_OPERATION_EXECUTION_STATUS');

export const NEXUS_OPERATIONS: Kind = {
  code: 4,
  aliases: { OperationId: 'WorkflowId', Operation: 'WorkflowType', Endpoint: 'TaskQueue' },
  statuses: OperationStatus,
};

/** Each kind numbers its things by itself; this keeps them apart in one table. It serves for namespaces' keys too. */
export function slotOf(kind: Pick<Kind, 'code'>, key: number): number {
  return key * KIND_SLOTS + kind.code;
}

export function keyOf(slot: number): number {
  return Math.floor(slot / KIND_SLOTS);
}
