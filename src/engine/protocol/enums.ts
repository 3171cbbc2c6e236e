import { enums } from './proto.js';

type Unprefixed<Enum, Prefix extends string> = {
  readonly [Name in keyof Enum as Name extends `${Prefix}_${infer Short}` ? Short : never]: Enum[Name];
};

/** An enum without the prefix that protobuf repeats on each member: `Status.RUNNING`. */
export function unprefixed<Enum extends object, Prefix extends string>(
  members: Enum,
  prefix: Prefix,
): Unprefixed<Enum, Prefix> {
  const entries = Object.entries(members).map(([name, value]) => [name.slice(prefix.length + 1), value]);
  return Object.fromEntries(entries) as Unprefixed<Enum, Prefix>;
}

/** A member as Temporal spells it in messages and queries: `ContinuedAsNew`. */
export function pascalName(members: Record<string, number>, value: number): string {
  const name = Object.keys(members).find((key) => members[key] === value) ?? String(value);
  return name.toLowerCase().replaceAll(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
}

export const CommandType = unprefixed(enums.CommandType, 'COMMAND_TYPE');
export const ConflictPolicy = unprefixed(enums.WorkflowIdConflictPolicy, 'WORKFLOW_ID_CONFLICT_POLICY');
export const EventType = unprefixed(enums.EventType, 'EVENT_TYPE');
export const ExhaustedCause = unprefixed(enums.ResourceExhaustedCause, 'RESOURCE_EXHAUSTED_CAUSE');
export const Initiator = unprefixed(enums.ContinueAsNewInitiator, 'CONTINUE_AS_NEW_INITIATOR');
export const NamespaceState = unprefixed(enums.NamespaceState, 'NAMESPACE_STATE');
export const ParentClosePolicy = unprefixed(enums.ParentClosePolicy, 'PARENT_CLOSE_POLICY');
export const QueueKind = unprefixed(enums.TaskQueueKind, 'TASK_QUEUE_KIND');
export const QueueType = unprefixed(enums.TaskQueueType, 'TASK_QUEUE_TYPE');
export const RetryState = unprefixed(enums.RetryState, 'RETRY_STATE');
export const ReusePolicy = unprefixed(enums.WorkflowIdReusePolicy, 'WORKFLOW_ID_REUSE_POLICY');
export const Status = unprefixed(enums.WorkflowExecutionStatus, 'WORKFLOW_EXECUTION_STATUS');
export const TaskFailedCause = unprefixed(enums.WorkflowTaskFailedCause, 'WORKFLOW_TASK_FAILED_CAUSE');
export const TimeoutType = unprefixed(enums.TimeoutType, 'TIMEOUT_TYPE');
export const UpdateStage = unprefixed(
  enums.UpdateWorkflowExecutionLifecycleStage,
  'UPDATE_WORKFLOW_EXECUTION_LIFECYCLE_STAGE',
);
export const ValueType = unprefixed(enums.IndexedValueType, 'INDEXED_VALUE_TYPE');
