import { Frame, perform, type Undo } from './frame.js';
import { type Marker, passed, type Step } from './run.js';

export interface CompensationBoundary extends Marker {
  activityId: string;
}

export function compensationBoundary(id: string, activityId: string): CompensationBoundary {
  return { id, activityId };
}

/** Notes how to undo the activity that has just completed. The handler will get the data as it is now. */
export function undoWith<Data>(data: Data, boundary: CompensationBoundary, handler: Step<NoInfer<Data>>): void {
  const snapshot = { ...data };
  Frame.current()
    .owner()
    .scope?.undos.push({
      activityId: boundary.activityId,
      async run() {
        passed(boundary.id);
        await handler(snapshot);
      },
    });
}

/** Undoes one activity, or all of its process or subprocess: the latest first, and each once. */
export function compensationThrow(id: string, activityId?: string): Step<object> {
  return () => perform(id, () => undoAll(Frame.current().owner().scope?.undos ?? [], activityId));
}

export async function undoAll(undos: Undo[], activityId?: string): Promise<void> {
  for (const undo of undos.toReversed()) {
    // Another token may have taken it meanwhile.
    if (!undos.includes(undo) || (activityId !== undefined && undo.activityId !== activityId)) continue;
    undos.splice(undos.indexOf(undo), 1);
    await undo.run();
  }
}
