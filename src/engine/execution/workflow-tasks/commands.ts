// Carries out the commands and messages of a completed workflow task, in order.
import { sizeOf } from '../../protocol/codec.js';
import { CommandType, pascalName, TaskFailedCause as Cause } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import { type api, type command, common, type enums } from '../../protocol/proto.js';
import { requestActivityCancel, scheduleActivity } from '../activities/activities.js';
import { initiateChild } from '../lifecycle/children.js';
import { cancelWorkflow, completeWorkflow, continueAsNew, failWorkflow } from '../lifecycle/close.js';
import { checkCommandBlob, commandId, failingTaskWith, type CommandScope } from './command-scope.js';
import { cancelExternal, signalExternal } from '../messages/externals.js';
import { BadCommand } from '../failures.js';
import { readFields, upsertFields } from '../memo-and-search-attributes.js';
import { requestOperationCancel, scheduleOperation } from '../nexus/operations.js';
import { isOpen } from '../state.js';
import { cancelTimer, startTimer } from '../time/timers.js';
import type { Transition } from '../transition.js';
import { handleMessage, isRejection } from '../messages/updates.js';

type Field = Extract<keyof command.ICommand, `${string}CommandAttributes`>;

interface Handler {
  readonly field: Field;
  readonly badCause: enums.WorkflowTaskFailedCause;
  readonly run: (scope: CommandScope, attributes: never) => unknown;
}

function handler<Name extends Field>(
  field: Name,
  badCause: enums.WorkflowTaskFailedCause,
  run: (scope: CommandScope, attributes: NonNullable<command.ICommand[Name]>) => unknown,
): Handler {
  return { field, badCause, run };
}

// prettier-ignore
const HANDLERS: Partial<Record<enums.CommandType, Handler>> = {
  [CommandType.SCHEDULE_ACTIVITY_TASK]:
    handler('scheduleActivityTaskCommandAttributes', Cause.BAD_SCHEDULE_ACTIVITY_ATTRIBUTES, scheduleActivity),
  [CommandType.REQUEST_CANCEL_ACTIVITY_TASK]:
    handler('requestCancelActivityTaskCommandAttributes', Cause.BAD_REQUEST_CANCEL_ACTIVITY_ATTRIBUTES, requestActivityCancel),
  [CommandType.START_TIMER]:
    handler('startTimerCommandAttributes', Cause.BAD_START_TIMER_ATTRIBUTES, startTimer),
  [CommandType.CANCEL_TIMER]:
    handler('cancelTimerCommandAttributes', Cause.BAD_CANCEL_TIMER_ATTRIBUTES, cancelTimer),
  [CommandType.RECORD_MARKER]:
    handler('recordMarkerCommandAttributes', Cause.BAD_RECORD_MARKER_ATTRIBUTES, recordMarker),
  [CommandType.UPSERT_WORKFLOW_SEARCH_ATTRIBUTES]:
    handler('upsertWorkflowSearchAttributesCommandAttributes', Cause.BAD_SEARCH_ATTRIBUTES, upsertSearchAttributes),
  [CommandType.MODIFY_WORKFLOW_PROPERTIES]:
    handler('modifyWorkflowPropertiesCommandAttributes', Cause.BAD_MODIFY_WORKFLOW_PROPERTIES_ATTRIBUTES, upsertMemo),
  [CommandType.START_CHILD_WORKFLOW_EXECUTION]:
    handler('startChildWorkflowExecutionCommandAttributes', Cause.BAD_START_CHILD_EXECUTION_ATTRIBUTES, initiateChild),
  [CommandType.SIGNAL_EXTERNAL_WORKFLOW_EXECUTION]:
    handler('signalExternalWorkflowExecutionCommandAttributes', Cause.BAD_SIGNAL_WORKFLOW_EXECUTION_ATTRIBUTES, signalExternal),
  [CommandType.REQUEST_CANCEL_EXTERNAL_WORKFLOW_EXECUTION]:
    handler('requestCancelExternalWorkflowExecutionCommandAttributes', Cause.BAD_REQUEST_CANCEL_EXTERNAL_WORKFLOW_EXECUTION_ATTRIBUTES, cancelExternal),
  [CommandType.SCHEDULE_NEXUS_OPERATION]:
    handler('scheduleNexusOperationCommandAttributes', Cause.BAD_SCHEDULE_NEXUS_OPERATION_ATTRIBUTES, scheduleOperation),
  [CommandType.REQUEST_CANCEL_NEXUS_OPERATION]:
    handler('requestCancelNexusOperationCommandAttributes', Cause.BAD_REQUEST_CANCEL_NEXUS_OPERATION_ATTRIBUTES, requestOperationCancel),
  [CommandType.COMPLETE_WORKFLOW_EXECUTION]:
    handler('completeWorkflowExecutionCommandAttributes', Cause.BAD_COMPLETE_WORKFLOW_EXECUTION_ATTRIBUTES, completeWorkflow),
  [CommandType.FAIL_WORKFLOW_EXECUTION]:
    handler('failWorkflowExecutionCommandAttributes', Cause.BAD_FAIL_WORKFLOW_EXECUTION_ATTRIBUTES, failWorkflow),
  [CommandType.CANCEL_WORKFLOW_EXECUTION]:
    handler('cancelWorkflowExecutionCommandAttributes', Cause.BAD_CANCEL_WORKFLOW_EXECUTION_ATTRIBUTES, cancelWorkflow),
  [CommandType.CONTINUE_AS_NEW_WORKFLOW_EXECUTION]:
    handler('continueAsNewWorkflowExecutionCommandAttributes', Cause.BAD_CONTINUE_AS_NEW_ATTRIBUTES, continueAsNew),
};

const CLOSING = new Set<number | null | undefined>([
  CommandType.COMPLETE_WORKFLOW_EXECUTION,
  CommandType.FAIL_WORKFLOW_EXECUTION,
  CommandType.CANCEL_WORKFLOW_EXECUTION,
  CommandType.CONTINUE_AS_NEW_WORKFLOW_EXECUTION,
]);

/** Returns the scheduled ids of the activities that the worker asked to run itself. */
export function runCommands(
  t: Transition,
  reply: api.IRespondWorkflowTaskCompletedRequest,
  completedId: CommandScope['completedId'],
): number[] {
  const commands = reply.commands ?? [];
  const messages = new Map(reply.messages?.map((message) => [message.id, message]));
  const eagerIds: number[] = [];
  // The commands' own consequences are buffered too, and are no reason to refuse the workflow's end.
  let unseenEvents = t.parts.buffered.size;
  for (const [at, asked] of commands.entries()) {
    const type = asked.commandType ?? CommandType.UNSPECIFIED;
    if (type === CommandType.PROTOCOL_MESSAGE) {
      const messageId = asked.protocolMessageCommandAttributes?.messageId;
      const message = messages.get(messageId);
      if (!message) {
        throw new BadCommand(
          Cause.BAD_UPDATE_WORKFLOW_EXECUTION_MESSAGE,
          `ProtocolMessageCommand referenced absent message ID ${messageId}`,
        );
      }
      messages.delete(messageId);
      handleMessage(t, message);
      continue;
    }
    const { field, badCause, run } = HANDLERS[type] ?? {};
    if (!field || !badCause || !run) throw invalidArgument(`Unknown command type: ${type}`);
    if (CLOSING.has(type)) {
      if (at < commands.length - 1) {
        throw invalidArgument(
          `invalid command sequence: command ${pascalName(CommandType, type)} must be the last command.`,
        );
      }
      if (unseenEvents > 0) throw new BadCommand(Cause.UNHANDLED_COMMAND);
      // Nothing can be recorded after the end, but a rejection needs no event.
      for (const message of messages.values()) if (isRejection(message)) handleMessage(t, message);
    }
    const attributes = asked[field];
    if (!attributes)
      throw new BadCommand(badCause, `The attributes are not set on ${pascalName(CommandType, type)}Command.`);
    const extras = { userMetadata: asked.userMetadata, eventGroupMarkers: asked.eventGroupMarkers };
    const scope = { t, completedId, identity: reply.identity ?? '', extras, badCause };
    const bufferedBefore = t.parts.buffered.size;
    const result = failingTaskWith(badCause, () => run(scope, attributes as never));
    if (t.parts.buffered.size < bufferedBefore) unseenEvents--;
    if (asked.scheduleActivityTaskCommandAttributes?.requestEagerExecution) eagerIds.push(result as number);
  }
  if (isOpen(t.head)) for (const message of messages.values()) handleMessage(t, message);
  return eagerIds;
}

function recordMarker(scope: CommandScope, asked: command.IRecordMarkerCommandAttributes): void {
  const { details, header, failure } = asked;
  const markerName = commandId(asked.markerName, 'MarkerName', 'RecordMarker');
  const payloads = Object.values(details ?? {}).flatMap((each) => each.payloads ?? []);
  checkCommandBlob(scope, { payloads }, 'RecordMarkerCommandAttributes.Details');
  const attributes = { markerName, details, header, failure, workflowTaskCompletedEventId: scope.completedId };
  scope.t.append('MarkerRecorded', attributes, scope.extras);
}

function upsertSearchAttributes(
  { t, completedId, extras }: CommandScope,
  asked: command.IUpsertWorkflowSearchAttributesCommandAttributes,
): void {
  if (Object.keys(asked.searchAttributes?.indexedFields ?? {}).length === 0) {
    throw invalidArgument('IndexedFields is not set on UpsertWorkflowSearchAttributesCommand.');
  }
  const searchAttributes = t.world.checkSearchAttributes(asked.searchAttributes);
  t.append('UpsertWorkflowSearchAttributes', { searchAttributes, workflowTaskCompletedEventId: completedId }, extras);
  upsertFields(t, 'searchAttributes', searchAttributes?.indexedFields);
}

function upsertMemo(scope: CommandScope, { upsertedMemo }: command.IModifyWorkflowPropertiesCommandAttributes): void {
  const { t, completedId, extras } = scope;
  if (Object.keys(upsertedMemo?.fields ?? {}).length === 0) {
    throw invalidArgument('UpsertedMemo.Fields is not set on ModifyWorkflowPropertiesCommand.');
  }
  t.append('WorkflowPropertiesModified', { upsertedMemo, workflowTaskCompletedEventId: completedId }, extras);
  upsertFields(t, 'memo', upsertedMemo?.fields);
  if (sizeOf(common.Memo, { fields: readFields(t.parts, 'memo') }) > t.settings.maxMemoBytes) {
    throw new BadCommand(scope.badCause, 'ModifyWorkflowPropertiesCommandAttributes. Memo exceeds size limit.', true);
  }
}
