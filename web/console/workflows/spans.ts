import type { EventView, RunKey } from '../../../src/api/console/views.js';

/** One thing that a run did or waited for, with the events that tell of it. */
export interface Span {
  kind: 'Activity' | 'Timer' | 'Child' | 'Signal' | 'Update' | 'Answer' | 'Step' | 'Operation' | 'Workflow task';
  name: string;
  status: string;
  startMs: number;
  /** Undefined while it is open. */
  endMs: number | undefined;
  events: [EventView, ...EventView[]];
}

const ENDING = /(Completed|Failed|TimedOut|Canceled|Terminated|Fired|Signaled)$/;
/** The attributes by which a later event names the one that opened its span. A timer's is `startedEventId`. */
const OPENER_ATTRIBUTES = ['scheduledEventId', 'initiatedEventId', 'acceptedEventId', 'startedEventId'];

/** A value deep in an event's attributes, by a dotted path. */
export function attribute<Value = string>(event: EventView | undefined, path: string): Value | undefined {
  let value: unknown = event?.attributes;
  for (const name of path.split('.')) value = (value as Record<string, unknown> | undefined)?.[name];
  return value as Value | undefined;
}

export function toSpans(events: EventView[]): Span[] {
  const spans = new Map<number, Span>();
  for (const event of events) {
    const timeMs = Date.parse(event.time);
    const opened = opening(event);
    if (opened) {
      const [kind, name, status] = opened;
      const endMs = status ? timeMs : undefined;
      const label = event.summary ?? name ?? kind;
      spans.set(event.id, { kind, name: label, status: status ?? 'Running', startMs: timeMs, endMs, events: [event] });
      continue;
    }
    const span = spans.get(OPENER_ATTRIBUTES.map((name) => attribute<number>(event, name)).find(Boolean) ?? 0);
    if (!span) continue;
    span.events.push(event);
    const ending = ENDING.exec(event.type)?.[1];
    if (ending) Object.assign(span, { endMs: timeMs, status: attribute(event, 'outcome.failure') ? 'Failed' : ending });
  }
  return nameAnswers([...spans.values()]);
}

/** Every answer is an update of the same name, so an answer's step is taken from the reply to the answer before it. */
function nameAnswers(spans: Span[]): Span[] {
  const openSteps = new Map<string | undefined, { name: string | undefined; sinceMs: number | undefined }>();
  for (const span of spans) {
    if (span.kind !== 'Update' || span.name !== 'userDataInput') continue;
    const text = (path: string): string | undefined => attribute(span.events[1], `outcome.success.0.${path}`);
    const isRefused = attribute<boolean>(span.events[1], 'outcome.success.0.accepted') === false;
    const work = text('work') ?? text('next.work');
    const open = openSteps.get(work);
    const step = isRefused ? text('next.nextActivityName') : open?.name;
    openSteps.set(work, { name: text('next.nextActivityName'), sinceMs: span.endMs });
    // The span starts when the step was shown, so that it measures how long the person took.
    if (open?.name) span.startMs = open.sinceMs ?? span.startMs;
    const user = attribute(span.events[0], 'acceptedRequest.input.args.0.user.name');
    Object.assign(span, { kind: 'Answer', name: `${step ?? 'First step'}${user ? ` by ${user}` : ''}` });
    if (isRefused) span.status = 'Refused';
  }
  return spans;
}

/** The run of a child, once it has started. */
export function childRun(span: Span): RunKey | undefined {
  return attribute<RunKey>(span.events[1], 'workflowExecution');
}

/** What an event is about, in a few words. */
export function subjectOf(event: EventView): string | undefined {
  const paths = ['failure.message', 'workflowType.name'];
  return event.summary ?? paths.map((path) => attribute(event, path)).find(Boolean) ?? opening(event)?.[1];
}

/** For an event that opens a span: its kind, its name, and its status if it is over at once. */
function opening(event: EventView): [Span['kind'], string | undefined, string?] | undefined {
  const text = (path: string): string | undefined => attribute(event, path);
  switch (event.type) {
    case 'ActivityTaskScheduled':
      return ['Activity', text('activityType.name')];
    case 'TimerStarted':
      return ['Timer', `Timer ${text('timerId')}`];
    case 'StartChildWorkflowExecutionInitiated':
      return ['Child', text('workflowType.name')];
    case 'SignalExternalWorkflowExecutionInitiated':
      return ['Signal', `${text('signalName')} to ${text('workflowExecution.workflowId')}`];
    case 'NexusOperationScheduled':
      return ['Operation', `${text('service')}/${text('operation')}`];
    case 'WorkflowExecutionUpdateAccepted':
      return ['Update', text('acceptedRequest.input.name')];
    case 'WorkflowExecutionSignaled':
      return ['Signal', text('signalName'), 'Received'];
    case 'WorkflowExecutionCancelRequested':
      return ['Signal', 'Request to cancel', 'Received'];
    case 'MarkerRecorded':
      return [
        'Step',
        text('details.data.0.activity_type') ?? text('markerName'),
        text('failure') ? 'Failed' : 'Completed',
      ];
    case 'WorkflowTaskFailed':
      return text('cause') === 'ResetWorkflow'
        ? ['Workflow task', 'Reset', 'Received']
        : ['Workflow task', text('failure.message') ?? text('cause'), 'Failed'];
    default:
      return undefined;
  }
}
