import { checkedDurationMs } from '../../protocol/checks.js';
import { TaskFailedCause } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import type { command } from '../../protocol/proto.js';
import { duration, durationMs, int, long } from '../../protocol/scalars.js';
import { commandId, type CommandScope } from '../workflow-tasks/command-scope.js';
import { eventMs, type HistoryEvent } from '../events.js';
import { BadCommand } from '../failures.js';
import { receive, takeBuffer } from '../incoming.js';
import type { Timer } from '../state.js';
import type { Transition } from '../transition.js';

export function startTimer(
  { t, completedId, extras }: CommandScope,
  asked: command.IStartTimerCommandAttributes,
): void {
  const timerId = commandId(asked.timerId, 'TimerId', 'StartTimer');
  const startToFireTimeout = duration(checkedDurationMs(asked.startToFireTimeout, 'StartToFireTimeout'));
  if (t.parts.timers.has(timerId)) {
    throw new BadCommand(TaskFailedCause.START_TIMER_DUPLICATE_ID, `TimerId ${timerId} is already in use.`);
  }
  const event = t.append(
    'TimerStarted',
    { timerId, startToFireTimeout, workflowTaskCompletedEventId: completedId },
    extras,
  );
  t.parts.timers.set(timerId, timerOf(event));
}

export function timerOf(event: HistoryEvent): Timer {
  const { timerId, startToFireTimeout } = event.timerStartedEventAttributes!;
  const dueMs = eventMs(event) + durationMs(startToFireTimeout);
  return { id: timerId!, startedId: int(event.eventId), dueMs };
}

export function cancelTimer(scope: CommandScope, asked: command.ICancelTimerCommandAttributes): void {
  const { t, completedId, identity, extras } = scope;
  const timerId = commandId(asked.timerId, 'TimerId', 'CancelTimer');
  const startedEventId = long(t.parts.timers.get(timerId)?.startedId ?? unfire(t, timerId));
  t.parts.timers.delete(timerId);
  t.append('TimerCanceled', { timerId, startedEventId, workflowTaskCompletedEventId: completedId, identity }, extras);
}

/** Takes back a firing that the workflow has not seen, and returns the id of the timer's started event. */
function unfire(t: Transition, timerId: string): number {
  const events = takeBuffer(t);
  const fired = events.find((event) => event.timerFiredEventAttributes?.timerId === timerId);
  if (!fired) throw invalidArgument(`There is no pending timer to cancel. TimerId=${timerId}`);
  for (const event of events) if (event !== fired) t.buffer(event);
  return int(fired.timerFiredEventAttributes!.startedEventId);
}

export function fireTimer(t: Transition, timer: Timer): void {
  t.parts.timers.delete(timer.id);
  receive(t, 'TimerFired', { timerId: timer.id, startedEventId: long(timer.startedId) });
}
