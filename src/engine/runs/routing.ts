// Where versions matter outside the task queues: sticky workers, eager starts, children and queries.
import type { Context } from '../context.js';
import type { Attributes, Started } from '../execution/events.js';
import type { RunHead } from '../execution/state.js';
import { inheritedVersioning, versioningAtStart } from '../execution/versioning/inheritance.js';
import { checkedOverride, overrideMessage } from '../execution/versioning/overrides.js';
import { mayTakeTask, pinnedVersion, workflowQueue } from '../execution/versioning/state.js';
import { failedPrecondition, ServiceError } from '../protocol/errors.js';
import type { StartPlan } from './start-run.js';

/**
 * The sticky queue of the worker that has the run cached, if that worker is still polling and has the right version.
 */
export function liveSticky({ matching, versioning }: Context, head: RunHead): RunHead['sticky'] {
  const { sticky, namespace } = head;
  const isUsable =
    sticky && matching.isStickyAlive(namespace, sticky.queue) && mayTakeTask(versioning, head, sticky.version);
  return isUsable ? sticky : undefined;
}

export function mayTakeFirstTask({ versioning }: Context, { namespace, started }: StartPlan, version: string): boolean {
  const run = { namespace: namespace.key, workflowId: started.workflowId, taskQueue: started.taskQueue!.name! };
  return mayTakeTask(versioning, { ...run, lastStartedId: 0, versioning: versioningAtStart(started) }, version);
}

/** What a child's first event says of versions. Undefined if the override that its parent asks for is refused. */
export function childVersioning(
  { versioning }: Context,
  parent: RunHead,
  namespace: number,
  { taskQueue, inheritBuildId, versioningOverride }: Attributes<'StartChildWorkflowExecutionInitiated'>,
): Started | undefined {
  if (!versioningOverride) {
    if (namespace !== parent.namespace) return {};
    return inheritedVersioning(versioning, parent, { relation: 'child', taskQueue: taskQueue?.name, inheritBuildId });
  }
  try {
    const queue = { ...workflowQueue(parent, taskQueue!.name!), namespace };
    return { versioningOverride: overrideMessage(checkedOverride(versioning, queue, versioningOverride)) };
  } catch (error) {
    if (error instanceof ServiceError) return undefined;
    throw error;
  }
}

/** Refuses at once a query that could only time out. */
export function checkAnswerable({ versioning }: Context, head: RunHead): void {
  const version = pinnedVersion(head);
  if (!version || versioning.isPolled(workflowQueue(head), version) || !versioning.isRetired(head.namespace, version))
    return;
  throw failedPrecondition(
    `The workflow is pinned to version ${version}, which is drained and has no pollers. Start a worker of that version to query it.`,
  );
}
