// Changes to a running workflow's options, and later starts that attach themselves to it.
import { checkedPriority } from '../../protocol/checks.js';
import { applyMask, maskPaths } from '../../protocol/masks.js';
import type { api, protobuf, workflow } from '../../protocol/proto.js';
import { addCallbacks } from '../nexus/callbacks.js';
import type { Attributes } from '../events.js';
import { note } from '../incoming.js';
import { requireOpen } from '../messages/signals.js';
import type { RunHead } from '../state.js';
import { configureSkipping, skippingConfig, skippingConfigMessage } from '../time/time-skipping.js';
import type { Transition } from '../transition.js';
import { checkedOverride, overrideMessage, readOverride } from '../versioning/overrides.js';
import { workflowQueue } from '../versioning/state.js';
import { requeue, setOverride } from '../versioning/versioning.js';

const PATHS = [
  'priority',
  'priority.priorityKey',
  'priority.fairnessKey',
  'priority.fairnessWeight',
  'timeSkippingConfig',
  'versioningOverride',
];

export function currentOptions(head: RunHead): workflow.IWorkflowExecutionOptions {
  return {
    priority: head.priority,
    timeSkippingConfig: skippingConfigMessage(head.skipping?.config),
    versioningOverride: overrideMessage(head.versioning?.override),
  };
}

export function updateOptions(
  t: Transition,
  changes: workflow.IWorkflowExecutionOptions,
  mask: protobuf.IFieldMask | null | undefined,
  identity?: string | null,
): void {
  requireOpen(t.head);
  const merged = applyMask(currentOptions(t.head), changes, mask, PATHS);
  const priority = checkedPriority(merged.priority ?? {});
  const hasNewPriority = JSON.stringify(priority) !== JSON.stringify(t.head.priority ?? {});
  const timeSkippingConfigUpdated = maskPaths(mask).includes('timeSkippingConfig');
  const hasNewOverride =
    JSON.stringify(readOverride(merged.versioningOverride)) !== JSON.stringify(t.head.versioning?.override);
  if (!hasNewPriority && !timeSkippingConfigUpdated && !hasNewOverride) return;
  const override = hasNewOverride
    ? checkedOverride(t.world.routing, workflowQueue(t.head), merged.versioningOverride)
    : undefined;
  const attributes = {
    identity,
    versioningOverride: overrideMessage(override),
    unsetVersioningOverride: hasNewOverride && !override,
    priority: hasNewPriority ? priority : undefined,
    timeSkippingConfigUpdated,
    timeSkippingConfig: timeSkippingConfigUpdated
      ? skippingConfigMessage(skippingConfig(merged.timeSkippingConfig))
      : undefined,
  };
  applyOptions(t, attributes, note(t, 'WorkflowExecutionOptionsUpdated', attributes, { workerMayIgnore: true }));
}

export function attachStart(t: Transition, request: api.IStartWorkflowExecutionRequest): void {
  const { attachRequestId, attachCompletionCallbacks, attachLinks } = request.onConflictOptions ?? {};
  if (!attachRequestId && !attachCompletionCallbacks && !attachLinks) return;
  const attributes = {
    attachedRequestId: attachRequestId ? request.requestId : undefined,
    attachedCompletionCallbacks: attachCompletionCallbacks ? request.completionCallbacks : undefined,
  };
  const extras = { workerMayIgnore: true, links: attachLinks ? request.links : undefined };
  applyOptions(t, attributes, note(t, 'WorkflowExecutionOptionsUpdated', attributes, extras));
}

export function applyOptions(
  t: Transition,
  updated: Attributes<'WorkflowExecutionOptionsUpdated'>,
  eventId: number,
): void {
  if (updated.attachedRequestId) t.parts.attachedRequests.set(updated.attachedRequestId, eventId);
  addCallbacks(t, updated.attachedCompletionCallbacks, updated.attachedRequestId ?? '');
  if (updated.timeSkippingConfigUpdated) configureSkipping(t, updated.timeSkippingConfig);
  if (updated.versioningOverride || updated.unsetVersioningOverride)
    setOverride(t, readOverride(updated.versioningOverride));
  if (!updated.priority) return;
  t.head.priority = checkedPriority(updated.priority);
  requeue(t);
}
