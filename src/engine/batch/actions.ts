// Does a batch's operation to one target, through the same calls that a client would make.
import type { Context } from '../context.js';
import type { api, common } from '../protocol/proto.js';
import { resetActivity, unpauseActivity, updateActivityOptions } from '../service/activities/control.js';
import { resetWorkflowExecution } from '../service/workflows/reset.js';
import * as standalone from '../service/activities/standalone.js';
import * as workflows from '../service/workflows/control.js';
import { WORKFLOWS } from '../visibility/kinds.js';
import type { Target } from './batches.js';
import { operationOf } from './operations.js';
import { resetPoint } from './reset-point.js';

export function actOnTarget(context: Context, request: api.IStartBatchOperationRequest, target: Target): unknown {
  const { name, kind, takesClosed } = operationOf(request);
  const { namespace, reason, jobId } = request;
  const followsChain = request.visibilityQuery && kind === WORKFLOWS && !takesClosed;
  const execution = followsChain
    ? latestOfChain(context, namespace, target)
    : { workflowId: target.id, runId: target.runId };
  const shared = { namespace, reason, requestId: context.newId() };
  const workflow = { ...shared, execution, workflowExecution: execution, links: [{ batchJob: { jobId } }] };
  const activity = { ...shared, activityId: target.id, runId: target.runId };
  switch (name) {
    case 'terminationOperation':
      return workflows.terminateWorkflowExecution(context, { ...workflow, ...request[name] });
    case 'signalOperation':
      return workflows.signalWorkflowExecution(context, {
        ...workflow,
        ...request[name],
        signalName: request[name]?.signal,
      });
    case 'cancellationOperation':
      return workflows.requestCancelWorkflowExecution(context, { ...workflow, ...request[name] });
    case 'deletionOperation':
      return workflows.deleteWorkflowExecution(context, workflow);
    case 'resetOperation': {
      const { options, ...operation } = request[name]!;
      const point = resetPoint(context, namespace, execution, request[name]!);
      return resetWorkflowExecution(context, { ...workflow, ...operation, ...options, ...point });
    }
    case 'updateWorkflowOptionsOperation':
      return workflows.updateWorkflowExecutionOptions(context, { ...workflow, ...request[name] });
    case 'unpauseActivitiesOperation':
      return unpauseActivity(context, {
        ...workflow,
        ...request[name],
        activity: undefined,
        unpauseAll: request[name]?.matchAll,
      });
    case 'resetActivitiesOperation':
      return resetActivity(context, { ...workflow, ...request[name] });
    case 'updateActivityOptionsOperation':
      return updateActivityOptions(context, { ...workflow, ...request[name] });
    case 'cancelActivitiesOperation':
      return standalone.requestCancelActivityExecution(context, { ...activity, ...request[name] });
    case 'terminateActivitiesOperation':
      return standalone.terminateActivityExecution(context, { ...activity, ...request[name] });
    case 'deleteActivitiesOperation':
      return standalone.deleteActivityExecution(context, activity);
  }
}

/** A workflow that continued as new after it was selected must not slip through. */
function latestOfChain(
  { namespaces, runs }: Context,
  namespace: string | null | undefined,
  target: Target,
): common.IWorkflowExecution {
  const { key } = namespaces.require(namespace);
  const selected = runs.find(key, target.id, target.runId)?.head;
  const current = runs.find(key, target.id)?.head;
  return {
    workflowId: target.id,
    runId: current && current.firstRunId === selected?.firstRunId ? current.runId : target.runId,
  };
}
