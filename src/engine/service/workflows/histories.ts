import type { Call } from '../../call.js';
import type { Context } from '../../context.js';
import type { HistoryEvent } from '../../execution/events.js';
import { isOpen } from '../../execution/state.js';
import { EventType } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import { type api, enums } from '../../protocol/proto.js';
import { requireRun, runNotFound } from '../../runs/lookup.js';
import { HISTORY_TOKEN, historyPage } from '../../runs/task-replies.js';
import type { Run } from '../../storage/run-rows.js';

/** These show a history to people, who should see only what is stored. */
const VIEWERS: unknown[] = ['temporal-cli', 'temporal-ui'];

function position(
  context: Context,
  request: api.IGetWorkflowExecutionHistoryReverseRequest,
): { run: Run; eventId?: number; maxEvents: number } {
  const { namespace, execution, nextPageToken: token, maximumPageSize: size } = request;
  const [runId, eventId] = token?.length ? HISTORY_TOKEN.read(token) : [execution?.runId];
  if (execution?.runId && execution.runId !== runId)
    throw invalidArgument('RunId in the request does not match the NextPageToken.');
  const run = requireRun(context, namespace, execution && { workflowId: execution.workflowId, runId });
  if (eventId !== undefined && !(Number.isInteger(eventId) && eventId >= 1 && eventId <= run.head.nextEventId)) {
    throw invalidArgument('Invalid NextPageToken.');
  }
  const { historyPageEvents } = context.settings;
  return { run, eventId, maxEvents: size && size > 0 ? Math.min(size, 4 * historyPageEvents) : historyPageEvents };
}

export async function getWorkflowExecutionHistory(
  context: Context,
  request: api.IGetWorkflowExecutionHistoryRequest,
  call: Call,
): Promise<api.IGetWorkflowExecutionHistoryResponse> {
  const { runs, settings } = context;
  const { run: found, eventId: fromId = 1, maxEvents } = position(context, request);
  const wantsEnd =
    request.historyEventFilterType === enums.HistoryEventFilterType.HISTORY_EVENT_FILTER_TYPE_CLOSE_EVENT;
  const follows = Boolean(request.waitNewEvent);
  const hasNews = ({ head }: Run): boolean => !isOpen(head) || (!wantsEnd && head.nextEventId > fromId);
  if (follows && !hasNews(found)) {
    const waitMs = call.pollMs(settings.historyPollMs) || Math.min(call.remainingMs, settings.historyPollMs);
    await runs.until(call, found.key, waitMs, (now) => !now || hasNews(now) || undefined);
  }
  const run = runs.byKey(found.key);
  if (!run) throw runNotFound();
  const { head } = run;
  const laterToken = (nextId: number): Buffer | undefined =>
    follows && isOpen(head) ? HISTORY_TOKEN.write(head.runId, nextId) : undefined;
  if (wantsEnd) {
    if (isOpen(head)) return { history: {}, nextPageToken: laterToken(1) };
    return { history: { events: [asCallerExpects(runs.histories.event(run.key, head.nextEventId - 1), call)] } };
  }
  const withUnrecorded = !follows && !VIEWERS.includes(call.headers['client-name']);
  const page = historyPage(context, run, fromId, { maxEvents, withUnrecorded });
  return { history: page.history, nextPageToken: page.nextPageToken ?? laterToken(head.nextEventId) };
}

/** A client that does not say that it follows retries and cron runs by itself is told that the run continued as new. */
function asCallerExpects(end: HistoryEvent, call: Call): HistoryEvent {
  const completed = end.workflowExecutionCompletedEventAttributes;
  const failed = end.workflowExecutionFailedEventAttributes;
  const newExecutionRunId = (completed ?? failed ?? end.workflowExecutionTimedOutEventAttributes)?.newExecutionRunId;
  if (!newExecutionRunId || call.headers['supported-features']?.includes('follows-next-run-id')) return end;
  const timeout = {
    message: 'workflow timeout',
    timeoutFailureInfo: { timeoutType: enums.TimeoutType.TIMEOUT_TYPE_START_TO_CLOSE },
  };
  return {
    eventId: end.eventId,
    eventTime: end.eventTime,
    eventType: EventType.WORKFLOW_EXECUTION_CONTINUED_AS_NEW,
    workflowExecutionContinuedAsNewEventAttributes: {
      newExecutionRunId,
      lastCompletionResult: completed?.result,
      failure: completed ? undefined : (failed?.failure ?? timeout),
    },
  };
}

export function getWorkflowExecutionHistoryReverse(
  context: Context,
  request: api.IGetWorkflowExecutionHistoryReverseRequest,
): api.IGetWorkflowExecutionHistoryReverseResponse {
  const { run, eventId: endId = run.head.nextEventId, maxEvents } = position(context, request);
  const fromId = Math.max(endId - maxEvents, 1);
  return {
    history: { events: [...context.runs.histories.events(run.key, fromId, endId)].toReversed() },
    nextPageToken: fromId > 1 ? HISTORY_TOKEN.write(run.head.runId, fromId) : undefined,
  };
}
