import { defineSignal, setHandler } from '@temporalio/workflow';
import type { Person, Trigger, WaybillEvent, WorkChange } from '../../sdk/workflow/index.js';

/** Signals the updates that change one of these fields. */
export function changeTrigger(event: string, ...fields: string[]): Trigger {
  return { event, kind: 'INTERMEDIATE', filter: fields.map((name) => `before.${name} != after.${name}`).join(' or ') };
}

/**
 * Updates the person's entry in the work list whenever its document changes. Returns a function that gives the document
 * as last signalled.
 */
export function followChanges<Entity>(
  person: Person,
  { event }: Trigger,
  offerFor: (entity: Entity) => WorkChange,
): () => Entity | undefined {
  let latest: Entity | undefined;
  setHandler(defineSignal<[WaybillEvent<Entity>]>(event), async ({ after }) => {
    if (!after) return;
    latest = after;
    await person.reassign(offerFor(after));
  });
  return () => latest;
}
