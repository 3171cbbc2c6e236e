// The clock of the test server, and a run's own.
import type { Call } from '../../call.js';
import type { Context } from '../../context.js';
import { isOpen } from '../../execution/state.js';
import { fastForwardInfo } from '../../execution/time/time-skipping.js';
import { checkedDurationMs } from '../../protocol/checks.js';
import { unprefixed } from '../../protocol/enums.js';
import { Code, invalidArgument, ServiceError, unimplemented } from '../../protocol/errors.js';
import { type api, enums, type testing } from '../../protocol/proto.js';
import { timestamp, timestampMs } from '../../protocol/scalars.js';
import { requireRun, runNotFound } from '../../runs/lookup.js';
import type { Run } from '../../storage/run-rows.js';
import type { SkippingClock } from '../../time/skipping-clock.js';

const Result = unprefixed(enums.FastForwardPollingResult, 'FAST_FORWARD_POLLING_RESULT');

function clockOf({ skippingClock }: Context): SkippingClock {
  if (!skippingClock) throw unimplemented('This engine runs in real time. Start waybill-test-server to skip time.');
  return skippingClock;
}

async function sleepTo(context: Context, call: Call, timeMs: number, unlocks = false): Promise<testing.ISleepResponse> {
  const clock = clockOf(context);
  if (await call.wait<true>(call.remainingMs, (deliver) => clock.sleepUntil(timeMs, unlocks, () => deliver(true))))
    return {};
  throw new ServiceError(Code.DEADLINE_EXCEEDED, 'The time has not come yet. Is time skipping locked?');
}

export function getCurrentTime(context: Context): testing.IGetCurrentTimeResponse {
  return { time: timestamp(clockOf(context).nowMs()) };
}

export function lockTimeSkipping(context: Context): testing.ILockTimeSkippingResponse {
  clockOf(context).lock();
  return {};
}

export function unlockTimeSkipping(context: Context): testing.IUnlockTimeSkippingResponse {
  clockOf(context).unlock();
  return {};
}

export function sleep(
  context: Context,
  { duration }: testing.ISleepRequest,
  call: Call,
): Promise<testing.ISleepResponse> {
  return sleepTo(context, call, context.clock.nowMs() + checkedDurationMs(duration, 'Duration'));
}

export function sleepUntil(
  context: Context,
  request: testing.ISleepUntilRequest,
  call: Call,
): Promise<testing.ISleepResponse> {
  return sleepTo(context, call, timestampMs(request.timestamp));
}

export function unlockTimeSkippingWithSleep(
  context: Context,
  { duration }: testing.ISleepRequest,
  call: Call,
): Promise<testing.ISleepResponse> {
  return sleepTo(context, call, context.clock.nowMs() + checkedDurationMs(duration, 'Duration'), true);
}

type FastForwardReply = api.IPollWorkflowExecutionTimeSkippingResponse;

function fastForwardResult({ head }: Run, id: string): FastForwardReply | undefined {
  const info = fastForwardInfo(head.skipping);
  const failed = (failedReason: string): FastForwardReply => ({
    fastForwardPollingResult: Result.FAST_FORWARD_FAILED,
    failedReason,
    fastForwardInfo: info,
  });
  if (info?.fastForwardId !== id) return failed('The workflow has no fast-forward with this id.');
  if (info.hasCompleted) return { fastForwardPollingResult: Result.FAST_FORWARD_COMPLETED, fastForwardInfo: info };
  if (!head.skipping?.config?.enabled) return failed('Time skipping was turned off before the fast-forward completed.');
  return isOpen(head) || head.nextRunId ? undefined : failed('The workflow ended before the fast-forward completed.');
}

export async function pollWorkflowExecutionTimeSkipping(
  context: Context,
  request: api.IPollWorkflowExecutionTimeSkippingRequest,
  call: Call,
): Promise<FastForwardReply> {
  const { fastForwardId: id, namespace, workflowExecution } = request;
  if (!id) throw invalidArgument('Time skipping config invalid: fast_forward_id must be set');
  const endMs = performance.now() + call.pollMs(context.settings.historyPollMs);
  // A fast-forward goes on across continue-as-new, retries and cron runs.
  for (let runId = workflowExecution?.runId; ;) {
    const { key } = requireRun(context, namespace, workflowExecution && { ...workflowExecution, runId });
    await context.runs.until(
      call,
      key,
      endMs - performance.now(),
      (run) => !run || fastForwardResult(run, id) || run.head.nextRunId,
    );
    const run = context.runs.byKey(key);
    if (!run) throw runNotFound();
    const result = fastForwardResult(run, id);
    runId = run.head.nextRunId;
    if (result || !runId)
      return (
        result ?? { fastForwardPollingResult: Result.POLL_TIMEOUT, fastForwardInfo: fastForwardInfo(run.head.skipping) }
      );
  }
}
