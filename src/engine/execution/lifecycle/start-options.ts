import { checkedDurationMs, checkedPriority, requiredId, taskQueueName } from '../../protocol/checks.js';
import { sizeOf } from '../../protocol/codec.js';
import { QueueKind } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import { mergeFields } from '../../protocol/payloads.js';
import { type api, common } from '../../protocol/proto.js';
import { duration } from '../../protocol/scalars.js';
import { within } from '../activities/options.js';
import { retryPolicy, retryRule } from '../retry.js';
import type { World } from '../transition.js';

const MAX_TASK_TIMEOUT_MS = 120_000;

/** What a client's start, a child's start and continue-as-new have in common, under the same names. */
export type StartOptions = Pick<
  api.IStartWorkflowExecutionRequest,
  | 'workflowType'
  | 'taskQueue'
  | 'input'
  | 'header'
  | 'memo'
  | 'searchAttributes'
  | 'workflowExecutionTimeout'
  | 'workflowRunTimeout'
  | 'workflowTaskTimeout'
  | 'retryPolicy'
  | 'cronSchedule'
  | 'priority'
>;

/** Checks the options, and fills in their defaults. */
export function startOptions(world: World, asked: StartOptions, defaultQueue = ''): StartOptions {
  const { input, header, memo, cronSchedule } = asked;
  const executionMs = checkedDurationMs(asked.workflowExecutionTimeout, 'WorkflowExecutionTimeoutSeconds');
  const runMs = within(checkedDurationMs(asked.workflowRunTimeout, 'WorkflowRunTimeoutSeconds'), executionMs);
  const askedTaskMs = checkedDurationMs(asked.workflowTaskTimeout, 'WorkflowTaskTimeoutSeconds');
  const taskMs = within(Math.min(askedTaskMs || world.settings.defaultTaskTimeoutMs, MAX_TASK_TIMEOUT_MS), runMs);
  if (cronSchedule) world.nextCronMs(cronSchedule, 0);
  if (sizeOf(common.Memo, memo) > world.settings.maxMemoBytes) throw invalidArgument('Memo size exceeds limit.');
  const attributes = world.checkSearchAttributes(asked.searchAttributes);
  return {
    workflowType: { name: requiredId(asked.workflowType?.name, 'WorkflowType') },
    taskQueue: { name: taskQueueName(asked.taskQueue?.name || defaultQueue), kind: QueueKind.NORMAL },
    input,
    header,
    // A null stands for no value, here as in an upsert.
    memo: memo && { fields: mergeFields({}, memo.fields) },
    searchAttributes: attributes && { indexedFields: mergeFields({}, attributes.indexedFields) },
    workflowExecutionTimeout: asked.workflowExecutionTimeout && duration(executionMs),
    workflowRunTimeout: runMs || asked.workflowRunTimeout ? duration(runMs) : undefined,
    workflowTaskTimeout: duration(taskMs),
    retryPolicy: asked.retryPolicy && retryPolicy(retryRule(asked.retryPolicy)),
    cronSchedule,
    priority: checkedPriority(asked.priority),
  };
}

/** How long after `nowMs` the first cron time after `afterMs` comes, in whole seconds. */
export function cronWaitMs(world: World, cron: string, afterMs: number, nowMs: number): number {
  return Math.ceil((world.nextCronMs(cron, Math.max(afterMs, nowMs)) - nowMs) / 1000) * 1000;
}
