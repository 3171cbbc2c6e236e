import type { VNode } from 'preact';
import type { Schema, Selected } from '../../shared/graphql.js';
import { runHref } from '../router.js';
import { Relative, Status } from '../ui/format.js';

export const DELIVERY = {
  id: true,
  kind: true,
  outcome: true,
  workflowId: true,
  workflowName: true,
  runId: true,
  signal: true,
  attempts: true,
  error: true,
  nextAttemptAt: true,
} as const;

type Delivery = Selected<Schema.EventDelivery, typeof DELIVERY>;

const REACHED_A_RUN: Delivery['outcome'][] = ['STARTED', 'SIGNALLED', 'ALREADY_RUNNING'];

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
