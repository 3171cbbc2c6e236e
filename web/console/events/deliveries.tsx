import type { VNode } from 'preact';
import { runHref } from '../router.js';
import { Relative, Status } from '../ui/format.js';

export const DELIVERY = 'id kind outcome workflowId workflowName runId signal attempts error nextAttemptAt';

export interface Delivery {
  id: string;
  kind: 'START' | 'INTERMEDIATE' | 'WEBHOOK';
  outcome: string;
  workflowId: string | null;
  workflowName: string | null;
  runId: string | null;
  signal: string | null;
  attempts: number;
  error: string | null;
  nextAttemptAt: string | null;
}

const REACHED_A_RUN = ['STARTED', 'SIGNALLED', 'ALREADY_RUNNING'];

export function Target({ delivery: { workflowId, workflowName, runId, outcome } }: { delivery: Delivery }): VNode {
  const name = workflowName ?? 'Webhook';
  if (!workflowId || !REACHED_A_RUN.includes(outcome)) return <span>{name}</span>;
  return (
    <a href={runHref({ workflowId, runId })} title={workflowId}>
      {name}
    </a>
  );
}

/** What an event did. */
export function Deliveries({ deliveries }: { deliveries: Delivery[] }): VNode {
  if (deliveries.length === 0) return <span class="muted">Nothing listens</span>;
  return (
    <ul class="stack tight">
      {deliveries.map((delivery) => (
        <li key={delivery.id}>
          <Status status={delivery.outcome} /> <Target delivery={delivery} />
          {delivery.error && (
            <small>
              {delivery.error}{' '}
              {delivery.outcome === 'PENDING' && delivery.nextAttemptAt && (
                <>
                  Next try <Relative time={delivery.nextAttemptAt} />.
                </>
              )}
            </small>
          )}
        </li>
      ))}
    </ul>
  );
}
