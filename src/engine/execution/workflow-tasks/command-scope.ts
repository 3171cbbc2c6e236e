import type Long from 'long';
import { Code, hasCode, invalidArgument } from '../../protocol/errors.js';
import { MAX_ID_LENGTH } from '../../protocol/checks.js';
import type { common, enums } from '../../protocol/proto.js';
import type { EventExtras } from '../events.js';
import { BadCommand } from '../failures.js';
import { exceeds } from '../sizes.js';
import type { Transition } from '../transition.js';

/** One command of a completed workflow task, as its handler gets it. */
export interface CommandScope {
  readonly t: Transition;
  /** The WorkflowTaskCompleted event. */
  readonly completedId: Long;
  readonly identity: string;
  /** What the command's event takes over from it. */
  readonly extras: EventExtras;
  /** What the task fails with if the command is bad. */
  readonly badCause: enums.WorkflowTaskFailedCause;
}

/** Runs `check`, and turns its INVALID_ARGUMENT into the task's failure. */
export function failingTaskWith<Value>(cause: enums.WorkflowTaskFailedCause, check: () => Value): Value {
  try {
    return check();
  } catch (error) {
    throw hasCode(error, Code.INVALID_ARGUMENT) ? new BadCommand(cause, error.message) : error;
  }
}

export function commandId(value: string | null | undefined, field: string, command: string): string {
  if (!value) throw invalidArgument(`${field} is not set on ${command}Command.`);
  if (Buffer.byteLength(value) > MAX_ID_LENGTH) {
    throw invalidArgument(`${field} on ${command}Command exceeds length limit. Limit=${MAX_ID_LENGTH}`);
  }
  return value;
}

/** A workflow would send the same oversized payload on every attempt, so it is ended. */
export function checkCommandBlob(
  scope: CommandScope,
  payloads: common.IPayloads | null | undefined,
  field: string,
): void {
  if (exceeds(payloads, scope.t.settings.maxBlobBytes)) {
    throw new BadCommand(scope.badCause, `${field} exceeds size limit.`, true);
  }
}

export function checkPending(count: number, limit: number, what: string, cause: enums.WorkflowTaskFailedCause): void {
  if (limit > 0 && count >= limit) {
    throw new BadCommand(cause, `the number of ${what}, ${count}, has reached the per-workflow limit of ${limit}`);
  }
}

/** The namespace that a command is aimed at. */
export function targetNamespace(
  t: Transition,
  name: string | null | undefined,
): { namespace: string; namespaceId: string } {
  const namespace = name || t.world.namespace.name;
  if (namespace !== t.world.namespace.name && !t.settings.crossNamespaceCommands) {
    throw invalidArgument('cross namespace commands are not allowed');
  }
  const namespaceId = t.world.namespaceId(namespace);
  if (!namespaceId) throw invalidArgument(`Namespace ${namespace} is not found.`);
  return { namespace, namespaceId };
}
