import { startChild } from '../replay/commands.js';
import { InvokeError, wrapError } from '../errors.js';
import type { Label } from '../replay/label.js';
import { toPayloads } from '../replay/payloads.js';
import type { OperationScope } from './scope.js';
import type { InvokeConfig } from '../types.js';
import { restore, serdesContext } from './values.js';

export async function invoke<Input, Output>(
  scope: OperationScope,
  label: Label,
  type: string,
  input: Input,
  { taskQueue, payloadSerdes, resultSerdes }: InvokeConfig<Input, Output> = {},
): Promise<Output> {
  const { execution } = scope;
  const { info } = execution;
  const sent = payloadSerdes
    ? await execution.convert(() => payloadSerdes.serialize(input, serdesContext(scope, label)))
    : input;
  const command = startChild(label, {
    type,
    workflowId: `${type}_${info.runId}.${label.key}`,
    taskQueue: taskQueue || info.taskQueue,
    input: toPayloads(sent, `The input of ${type}`),
    taskTimeoutMs: info.taskTimeoutMs,
  });
  const { value, error } = await execution.request(scope, label, command).outcome;
  if (error) throw wrapError(InvokeError, error);
  const text = resultSerdes && typeof value !== 'string' ? JSON.stringify(value) : value;
  return await restore(scope, label, text, resultSerdes);
}
