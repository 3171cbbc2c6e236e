import { RotateCcw } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { EventView } from '../../../src/api/console/views.js';
import { Field } from '../../shared/parts.js';
import { messageOf, randomId } from '../../shared/request.js';
import { settings } from '../../shared/settings.js';
import { post } from '../api.js';
import type { RunProps } from './run-props.js';
import { change } from '../graphql.js';
import { navigate, runHref } from '../router.js';
import { Action, type Submission } from '../ui/actions.js';
import { formatTime } from '../ui/format.js';
import { toast } from '../ui/toasts.js';
import { attribute, subjectOf } from './spans.js';

export function ResetAction({ run, events }: RunProps): VNode | null {
  if (!events.some(isResetPoint)) return null;
  const reset = async ({ text, requestId }: Submission): Promise<string> => {
    const { workflowId, runId } = run;
    const choice = { eventId: Number(text('eventId')), reapply: text('reapply') === 'on', reason: text('reason') };
    navigate(runHref(await post('run/reset', { workflowId, runId, requestId, ...choice })));
    if (!settings.engineOnly) listWorkAgain(workflowId);
    return 'The workflow was reset. This is its new run.';
  };
  return (
    <Action label="Reset" icon={RotateCcw} title="Reset this workflow?" danger act={reset}>
      <p>
        A new run takes over from the point you choose, and does everything after it again. An open run is terminated.
      </p>
      <ResetPoints run={run} events={events} />
      <label class="check">
        <input type="checkbox" name="reapply" defaultChecked />
        Deliver the later signals and updates again
      </label>
      <Field label="Reason">
        <input name="reason" maxLength={1000} />
      </Field>
    </Action>
  );
}

/** The new run's history says that its work was offered already, so the run would not put it on the list again. */
function listWorkAgain(workflowId: string): void {
  change('syncWork', { workflowId }, randomId()).catch((error: unknown) =>
    toast('warn', `The new run's work may be missing from the work list: ${messageOf(error)}`),
  );
}

function ResetPoints({ run, events }: RunProps): VNode {
  const [chosen, choose] = useState<string>();
  const points = events.filter(isResetPoint);
  if (!chosen && events.length < run.historyLength) {
    // Until the history is whole, the suggested point would be wrong; an empty required choice holds the form back.
    return (
      <Field label="Go back to">
        <select required>
          <option value="">Loading the history…</option>
        </select>
      </Field>
    );
  }
  return (
    <Field label="Go back to">
      <select
        name="eventId"
        value={chosen ?? String(causeOfFailure(events) ?? points.at(-1)?.id)}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        {points.map((point) => (
          <option key={point.id} value={point.id}>
            {describePoint(point, events[point.id], point === points[0])}
          </option>
        ))}
      </select>
    </Field>
  );
}

function isResetPoint(event: EventView): boolean {
  return event.type === 'WorkflowTaskCompleted';
}

/** The task that started what made the run fail. Going back only to the last task would meet the same failure. */
function causeOfFailure(events: EventView[]): number | undefined {
  const last = events.at(-1);
  const openerId =
    attribute<number>(last, 'failure.activityFailureInfo.scheduledEventId') ??
    attribute<number>(last, 'failure.childWorkflowExecutionFailureInfo.initiatedEventId');
  return openerId ? attribute<number>(events[openerId - 1], 'workflowTaskCompletedEventId') : undefined;
}

function describePoint(point: EventView, next: EventView | undefined, isFirst: boolean): string {
  const isCommand = attribute<number>(next, 'workflowTaskCompletedEventId') === point.id;
  const subject = next && isCommand && (next.type.startsWith('WorkflowExecution') ? 'the end' : subjectOf(next));
  const place = [isFirst && 'the start', subject && `before ${subject}`].filter(Boolean).join(', ');
  return `Event ${point.id}${place && `: ${place}`} (${formatTime(point.time)})`;
}
