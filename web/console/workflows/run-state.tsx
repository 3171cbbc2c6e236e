import type { VNode } from 'preact';
import type { EventView, FailureView, StuckReason, PendingActivityView } from '../../../src/api/console/views.js';
import { Notice } from '../../shared/parts.js';
import { settings } from '../../shared/settings.js';
import type { RunProps } from './run-props.js';
import { href, runHref } from '../router.js';
import { plural, Relative } from '../ui/format.js';
import { WaitingForPeople } from '../work/waiting-for-people.js';
import { Failure } from './failure.js';
import { attribute, type Span } from './spans.js';

const LISTED_WAITS = 3;

/** Why a run is where it is: what stops it, what it waits for, or how it ended. */
export function RunState({ run, events, spans }: RunProps & { spans: Span[] }): VNode | null {
  const last = events[run.historyLength - 1];
  if (run.closeTime) return last ? <Ending workflowId={run.workflowId} event={last} /> : null;
  if (run.stuckReasons.length > 0) {
    return (
      <>
        {run.stuckReasons.slice(0, LISTED_WAITS).map((reason, index) => (
          <StuckNotice key={index} reason={reason} />
        ))}
      </>
    );
  }
  if (run.status === 'Paused') return <Notice tone="warn" title="This run is paused" />;
  const waits =
    run.hasPendingWorkflowTask || !last ? null : <Waits open={spans.filter((span) => span.endMs === undefined)} />;
  return settings.engineOnly ? waits : <WaitingForPeople workflowId={run.workflowId} otherwise={waits} />;
}

export function attemptOf({ attempt, maximumAttempts }: PendingActivityView): string {
  return maximumAttempts > 0 ? `${attempt} of ${maximumAttempts}` : String(attempt);
}

function StuckNotice({ reason }: { reason: StuckReason }): VNode {
  switch (reason.kind) {
    case 'no-worker':
      return (
        <Notice tone="bad" title="No worker is running">
          <p>
            Nothing polls the task queue{' '}
            <a href={href('task-queues', { name: reason.taskQueue })}>{reason.taskQueue}</a>
            {reason.activityType && ` for the activity ${reason.activityType}`}. The run goes on as soon as a worker
            does.
          </p>
        </Notice>
      );
    case 'failing-workflow-task':
      return (
        <Notice tone="bad" title={`The workflow's code keeps failing (attempt ${reason.attempt})`}>
          <p>The run goes on once a worker has the fixed code.</p>
          {reason.failure && <Failure failure={reason.failure} />}
        </Notice>
      );
    case 'failing-activity': {
      const { activity } = reason;
      return (
        <Notice tone="warn" title={`The activity ${activity.type} keeps failing`}>
          <p>
            Attempt {attemptOf(activity)}{' '}
            {activity.nextAttemptTime ? (
              <>
                starts <Relative time={activity.nextAttemptTime} />
              </>
            ) : (
              'is under way'
            )}
            .
          </p>
          {activity.lastFailure && <Failure failure={activity.lastFailure} />}
        </Notice>
      );
    }
    case 'paused-activity':
      return <Notice tone="warn" title={`The activity ${reason.activity.type} is paused`} />;
    case 'failing-operation':
      return (
        <Notice tone="warn" title={`The operation ${reason.operation} keeps failing (attempt ${reason.attempt})`}>
          {reason.failure && <Failure failure={reason.failure} />}
        </Notice>
      );
  }
}

function Waits({ open }: { open: Span[] }): VNode {
  if (open.length === 0) return <Notice tone="info" title="Waiting for a signal or an update" />;
  return (
    <Notice tone="info" title="Waiting for">
      {open.slice(0, LISTED_WAITS).map((span) => {
        const firesInMs = attribute<number>(span.events[0], 'startToFireTimeout');
        return (
          <p key={span.events[0].id}>
            {firesInMs === undefined ? (
              `${span.kind} ${span.name}`
            ) : (
              <>
                {span.name}, which fires <Relative time={new Date(span.startMs + firesInMs).toJSON()} />
              </>
            )}
          </p>
        );
      })}
      {open.length > LISTED_WAITS && <p>and {plural(open.length - LISTED_WAITS, 'other')}</p>}
    </Notice>
  );
}

function Ending({ workflowId, event }: { workflowId: string; event: EventView }): VNode | null {
  const failure = attribute<FailureView>(event, 'failure');
  const runId = attribute(event, 'newExecutionRunId');
  const next = runId && (
    <p>
      It goes on in <a href={runHref({ workflowId, runId })}>the next run</a>.
    </p>
  );
  switch (event.type) {
    case 'WorkflowExecutionFailed':
    case 'WorkflowExecutionTimedOut':
      return (
        <Notice tone="bad" title={failure ? 'This run failed' : 'This run timed out'}>
          {failure && <Failure failure={failure} />}
          {next}
        </Notice>
      );
    case 'WorkflowExecutionTerminated':
      return (
        <Notice tone="bad" title={`Terminated by ${attribute(event, 'identity') || 'the server'}`}>
          {attribute(event, 'reason')}
        </Notice>
      );
    default:
      return next ? <Notice tone="info">{next}</Notice> : null;
  }
}
