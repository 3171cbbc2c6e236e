import type { Context } from '../../context.js';
import { Status } from '../../protocol/enums.js';
import { invalidArgument } from '../../protocol/errors.js';
import { workflow, type api } from '../../protocol/proto.js';
import { timestampMs } from '../../protocol/scalars.js';
import { WORKFLOWS } from '../../visibility/kinds.js';
import { allOf, compare, readQuery, type Condition, type Query } from '../../visibility/query.js';
import { countMatches } from '../../visibility/counts.js';
import { listPage, type PageRequest } from '../../visibility/search.js';

export function listWorkflowExecutions(
  context: Context,
  request: api.IListWorkflowExecutionsRequest,
): api.IListWorkflowExecutionsResponse {
  const namespace = context.namespaces.require(request.namespace);
  return listWorkflows(context, readQuery(WORKFLOWS, namespace, request.query), request);
}

export const scanWorkflowExecutions = listWorkflowExecutions;

export function countWorkflowExecutions(
  context: Context,
  request: api.ICountWorkflowExecutionsRequest,
): api.ICountWorkflowExecutionsResponse {
  const namespace = context.namespaces.require(request.namespace);
  return countMatches(context, readQuery(WORKFLOWS, namespace, request.query, 'count'));
}

export function listOpenWorkflowExecutions(
  context: Context,
  request: api.IListOpenWorkflowExecutionsRequest,
): api.IListOpenWorkflowExecutionsResponse {
  return listFiltered(context, request, 'StartTime', compare('CloseTime', 'IS NULL'));
}

export function listClosedWorkflowExecutions(
  context: Context,
  request: api.IListClosedWorkflowExecutionsRequest,
): api.IListClosedWorkflowExecutionsResponse {
  const status = request.statusFilter ? (request.statusFilter.status ?? Status.UNSPECIFIED) : undefined;
  if (status === Status.UNSPECIFIED || status === Status.RUNNING) {
    throw invalidArgument('StatusFilter must be specified and must be not Running.');
  }
  // Here the filter on the start time applies to the close time, as it does on Temporal.
  const where = allOf(compare('CloseTime', '>=', 0), status && compare('ExecutionStatus', '=', status));
  return listFiltered(context, request, 'CloseTime', where);
}

function listFiltered(
  context: Context,
  request: api.IListClosedWorkflowExecutionsRequest,
  timeName: string,
  condition: Condition,
): api.IListWorkflowExecutionsResponse {
  const namespace = context.namespaces.require(request.namespace);
  const { executionFilter, typeFilter, startTimeFilter, maximumPageSize: pageSize, nextPageToken } = request;
  // Go's zero time, which lies before 1970, means no bound.
  const earliestMs = Math.max(timestampMs(startTimeFilter?.earliestTime), 0);
  const latestMs = Math.max(timestampMs(startTimeFilter?.latestTime), 0) || Infinity;
  if (earliestMs > latestMs)
    throw invalidArgument('EarliestTime in StartTimeFilter should not be larger than LatestTime.');
  const where = allOf(
    condition,
    compare(timeName, 'BETWEEN', earliestMs, latestMs),
    executionFilter ? compare('WorkflowId', '=', executionFilter.workflowId ?? '') : undefined,
    typeFilter ? compare('WorkflowType', '=', typeFilter.name ?? '') : undefined,
  );
  return listWorkflows(context, { kind: WORKFLOWS, namespace, where }, { pageSize, nextPageToken });
}

function listWorkflows(context: Context, query: Query, page: PageRequest): api.IListWorkflowExecutionsResponse {
  const { found, nextPageToken } = listPage(context, query, page);
  const executions = found.map(({ info, searchAttributes }) =>
    Object.assign(workflow.WorkflowExecutionInfo.decode(info), { searchAttributes }),
  );
  return { executions, nextPageToken };
}
