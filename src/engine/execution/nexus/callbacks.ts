import { pack, unpack } from '../../protocol/codec.js';
import { failedPrecondition } from '../../protocol/errors.js';
import { common } from '../../protocol/proto.js';
import type { RunParts } from '../state.js';
import type { Transition } from '../transition.js';

export function addCallbacks(
  t: Transition,
  added: common.ICallback[] | null | undefined,
  requestId: string,
  updateId?: string,
): void {
  const { callbacks } = t.parts;
  for (const callback of added ?? []) {
    if ([...callbacks.values()].filter((each) => each.updateId === updateId).length >= t.settings.maxCallbacks) {
      throw failedPrecondition(`cannot attach more than ${t.settings.maxCallbacks} callbacks to a workflow`);
    }
    callbacks.set(callbacks.size, { requestId, updateId, ms: t.nowMs, callback: pack(common.Callback, callback) });
  }
}

/** The callbacks that wait for the end of the whole workflow. They pass to its next run. */
export function workflowCallbacks(parts: RunParts): common.ICallback[] {
  return [...parts.callbacks.values()]
    .filter(({ updateId }) => !updateId)
    .map(({ callback }) => unpack(common.Callback, callback));
}
