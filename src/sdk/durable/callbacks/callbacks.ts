import { randomBytes } from 'node:crypto';
import { type CallbackMessage, formatCallbackId } from './protocol.js';
import { startTimer } from '../replay/commands.js';
import { durationMs } from '../duration.js';
import {
  CallbackExternalError,
  CallbackSubmitterError,
  CallbackTimeoutError,
  CancelledError,
  wrapError,
} from '../errors.js';
import { describeLabel, type Label, partOf } from '../replay/label.js';
import type { Pending, OperationScope } from '../operations/scope.js';
import { type Place, runStep } from '../operations/steps.js';
import type { CreateCallbackConfig, SubmitterFunc, WaitForCallbackConfig } from '../types.js';
import { restore, watchCancellation } from '../operations/values.js';

interface Callback<Value> {
  id: string;
  result: Promise<Value>;
  close(): void;
}

/** Noted when a callback ends unanswered, so that a late sender can be told. */
export function closedLabel(label: Label): Label {
  return partOf(label, 'closed');
}

export async function createCallback<Value>(
  scope: OperationScope,
  label: Label,
  { timeout, heartbeatTimeout, serdes }: CreateCallbackConfig<Value> = {},
): Promise<Callback<Value>> {
  const limits = {
    totalMs: timeout && durationMs(timeout),
    silenceMs: heartbeatTimeout && durationMs(heartbeatTimeout),
  };
  const isCancelled = watchCancellation(scope);
  const makeSecret = (): { value: string } => ({ value: randomBytes(16).toString('base64url') });
  const secret = (await scope.execution.request(scope, label, makeSecret).outcome).value as string;
  if (isCancelled()) {
    scope.execution.note(closedLabel(label));
    throw new CancelledError();
  }
  const { answer, close } = awaitAnswer(scope, label, secret, limits);
  const result = answer.then((text) => restore(scope, label, text, serdes));
  // It may fail before the function has come to await it.
  result.catch(() => {});
  return { id: formatCallbackId(scope.execution.info.workflowId, secret), result, close };
}

export async function waitForCallback<Value>(
  place: Place,
  submitter: SubmitterFunc,
  config: WaitForCallbackConfig<Value> = {},
): Promise<Value> {
  const callback = await createCallback(place.scope, place.label, config);
  try {
    await runStep(
      { ...place, label: partOf(place.label, 'submit') },
      async (context) => {
        await submitter(callback.id, context);
      },
      { retryStrategy: config.retryStrategy },
      CallbackSubmitterError,
    );
  } catch (error) {
    callback.close();
    throw error;
  }
  return await callback.result;
}

function awaitAnswer(
  scope: OperationScope,
  label: Label,
  secret: string,
  { totalMs, silenceMs }: { totalMs?: number; silenceMs?: number },
): { answer: Promise<string | undefined>; close: () => void } {
  const { execution } = scope;
  let close!: () => void;
  const answer = new Promise<string | undefined>((resolve, reject) => {
    const stopTimers = new Map<'total' | 'silence', () => void>();
    let heartbeatCount = 0;

    const end = (): boolean => {
      for (const stop of stopTimers.values()) stop();
      return scope.pending.delete(pending);
    };
    close = () => {
      if (end()) execution.note(closedLabel(label));
    };
    const giveUp = (error: Error): void => {
      close();
      reject(error);
    };
    const pending: Pending = { abandon: close, cancel: () => giveUp(new CancelledError()) };
    scope.pending.add(pending);

    const limit = (kind: 'total' | 'silence', part: string, delayMs: number | undefined, lack: string): void => {
      if (delayMs === undefined) return;
      stopTimers.get(kind)?.();
      const timerLabel = partOf(label, part);
      const timer = execution.request(scope, timerLabel, startTimer(timerLabel, delayMs));
      stopTimers.set(kind, () => timer.withdraw());
      const message = `There was no ${lack} for ${describeLabel(label)} in ${delayMs / 1000} s.`;
      timer.outcome.then(() => giveUp(new CallbackTimeoutError(message)), giveUp);
    };
    const expectHeartbeat = (): void => limit('silence', `heartbeat${++heartbeatCount}`, silenceMs, 'heartbeat');
    limit('total', 'timeout', totalMs, 'answer');
    expectHeartbeat();

    execution.listen(secret, (message: CallbackMessage) => {
      if (!scope.pending.has(pending)) return;
      if (message.action === 'heartbeat') return expectHeartbeat();
      end();
      if (message.action === 'succeed') return resolve(message.result);
      const { type = 'Error', message: text = 'The callback failed.', data } = message;
      reject(wrapError(CallbackExternalError, { name: type, message: text, data }));
    });
  });
  return { answer, close };
}
