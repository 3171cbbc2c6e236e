import type { Selectable } from 'kysely';
import { describeError } from '../background/loop.js';
import { batches, derivedId, type Queries, type StoredEvent, type Tables } from '../database/index.js';
import { evaluateExpression } from './evaluate.js';

export type StoredTrigger = Selectable<Tables['triggers']>;
export type Delivery = Selectable<Tables['eventDeliveries']>;
export type PlannedDelivery = Omit<Delivery, 'sequence'>;

export const WORKFLOW_END = 'WorkflowEnd';
/** A webhook's trigger for events of every type. */
export const ANY_EVENT = '*';
export const MAX_DATA_ID_LENGTH = 200;

export function workflowIdOf(name: string, dataId: string): string {
  return `${name}_${dataId}`;
}

async function passesFilter({ filter }: StoredTrigger, event: StoredEvent): Promise<boolean> {
  if (filter === null) return true;
  const verdict = await evaluateExpression(filter, event);
  if (verdict !== null && typeof verdict !== 'boolean') throw new Error('The filter gave neither true nor false.');
  return verdict === true;
}

async function correlate(correlation: string, event: StoredEvent): Promise<string> {
  const value = await evaluateExpression(correlation, event);
  const dataId = typeof value === 'number' ? String(value) : value;
  if (typeof dataId === 'string' && new RegExp(`^\\P{Cc}{1,${MAX_DATA_ID_LENGTH}}$`, 'u').test(dataId)) return dataId;
  const found = String(JSON.stringify(value)).slice(0, 80);
  throw new Error(`The correlation must give a number or up to ${MAX_DATA_ID_LENGTH} characters, but gave ${found}.`);
}

async function planDelivery(
  trigger: StoredTrigger,
  event: StoredEvent,
  time: string,
): Promise<PlannedDelivery | undefined> {
  const { target, channel, kind, correlation } = trigger;
  // Without this, a workflow that starts on every end would start on its own, for ever.
  if (kind === 'START' && event.type === WORKFLOW_END && (event.after as { name?: string } | null)?.name === target)
    return;

  const defaultDataId = event.entityId ?? event.id;
  let dataId: string | null = null;
  let error: string | null = null;
  try {
    if (!(await passesFilter(trigger, event))) return undefined;
    dataId = correlation === null ? defaultDataId : await correlate(correlation, event);
  } catch (cause) {
    error = describeError(cause);
  }
  const signal = kind === 'INTERMEDIATE' ? (trigger.signal ?? event.type) : null;
  return {
    id: derivedId(event.id, target, kind, signal, dataId),
    tenantId: event.tenantId,
    eventId: event.id,
    target,
    channel,
    kind,
    signal,
    lane: workflowIdOf(target, dataId ?? defaultDataId),
    dataId,
    outcome: error === null ? 'PENDING' : 'FAILED',
    runId: null,
    error,
    attempts: 0,
    failures: 0,
    dueAt: null,
    createdAt: time,
    updatedAt: time,
  };
}

export function listensTo(trigger: StoredTrigger, event: { type: string; sequence: number }): boolean {
  return (trigger.event === event.type || trigger.event === ANY_EVENT) && trigger.sinceSequence < event.sequence;
}

/** What one event is to do, in order. Two triggers that would do the same thing do it once. */
export async function planDeliveries(
  triggers: StoredTrigger[],
  event: StoredEvent,
  time: string,
): Promise<PlannedDelivery[]> {
  const planned: PlannedDelivery[] = [];
  for (const trigger of triggers) {
    const delivery = listensTo(trigger, event) && (await planDelivery(trigger, event, time));
    if (delivery) planned.push(delivery);
  }
  // An event that both starts and signals a workflow must start it first.
  planned.sort((first, second) => Number(second.kind === 'START') - Number(first.kind === 'START'));
  return [...new Map(planned.map((delivery) => [delivery.id, delivery])).values()];
}

/** The tenant's triggers for these events' types. */
export async function triggersFor(
  { db }: Queries,
  tenantId: string,
  events: readonly { type: string }[],
): Promise<StoredTrigger[]> {
  const triggers: StoredTrigger[] = [];
  for (const types of batches([...new Set([ANY_EVENT, ...events.map((event) => event.type)])])) {
    const query = db.selectFrom('triggers').selectAll().where('event', 'in', types).where('tenantId', '=', tenantId);
    triggers.push(...(await query.execute()));
  }
  return triggers.sort(
    (first, second) => first.target.localeCompare(second.target) || first.position - second.position,
  );
}
