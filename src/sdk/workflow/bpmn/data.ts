import { ApplicationFailure } from '@temporalio/workflow';
import { isRecord } from '../fields.js';
import type { WaybillEvent } from '../triggers.js';

/** The type of a failure that comes from the diagram and its data not fitting together. No error event catches it. */
export const FAULT = 'BpmnFault';

export function fault(message: string): ApplicationFailure {
  return ApplicationFailure.nonRetryable(message, FAULT);
}

export function isEvent(value: unknown): value is WaybillEvent {
  return isRecord(value) && typeof value.type === 'string' && 'entityId' in value && 'after' in value;
}

/** Adds the fields of an object to the data. Anything else has none. */
export function merge(data: object, update: unknown): void {
  if (!isRecord(update)) return;
  for (const [name, value] of Object.entries(update)) {
    if (name !== '__proto__') (data as Record<string, unknown>)[name] = value;
  }
}

/** An event brings its entity, as it is after the change, or as it was if it has been deleted. */
export function fieldsOf(payload: unknown): unknown {
  return isEvent(payload) ? (payload.after ?? payload.before) : payload;
}

/** What a copy of the data has changed, so that it does not undo what happened to the original meanwhile. */
export function changes(before: object, after: object): object {
  const old = new Map(Object.entries(before));
  return Object.fromEntries(Object.entries(after).filter(([name, value]) => !isSame(old.get(name), value)));
}

function isSame(first: unknown, second: unknown): boolean {
  return first === second || JSON.stringify(first) === JSON.stringify(second);
}
