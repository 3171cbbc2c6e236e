import type { Context } from '../context.js';
import { optionalRunId, requiredId } from '../protocol/checks.js';
import { invalidArgument, notFound, type ServiceError } from '../protocol/errors.js';
import type { common } from '../protocol/proto.js';
import type { Run } from '../storage/run-rows.js';

export function runNotFound(): ServiceError {
  return notFound('workflow execution not found');
}

/** The run that a request names. With `firstRunId`, it must belong to the chain that began with that run. */
export function requireRun(
  { namespaces, runs }: Context,
  namespaceName: string | null | undefined,
  execution: common.IWorkflowExecution | null | undefined,
  firstRunId?: string | null,
): Run {
  const namespace = namespaces.require(namespaceName);
  if (!execution) throw invalidArgument('Execution is not set on request.');
  const workflowId = requiredId(execution.workflowId, 'WorkflowId');
  const runId = optionalRunId(execution.runId);
  const run = runs.find(namespace.key, workflowId, firstRunId ? '' : runId);
  if (!run) {
    throw notFound(
      runId
        ? `workflow execution not found for workflow ID "${workflowId}" and run ID "${runId}"`
        : `workflow not found for ID: ${workflowId}`,
    );
  }
  if (firstRunId && run.head.firstRunId !== firstRunId) throw runNotFound();
  return run;
}

/** The run that has taken the place of one that was reset. */
export function afterResets({ runs }: Context, base: Run | undefined): Run | undefined {
  let run = base;
  while (run?.head.resetRunId && run.head.closeMs !== undefined) {
    run = runs.find(run.head.namespace, run.head.workflowId, run.head.resetRunId);
  }
  return run;
}

export function namespaceName({ namespaces }: Context, run: Run): string {
  return namespaces.byKey(run.head.namespace)!.name;
}
