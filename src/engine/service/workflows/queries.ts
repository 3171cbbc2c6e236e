import type { Call } from '../../call.js';
import type { Context } from '../../context.js';
import { checkBlob, exceeds } from '../../execution/sizes.js';
import { isOpen, type RunHead } from '../../execution/state.js';
import { requiredId } from '../../protocol/checks.js';
import { toAny } from '../../protocol/codec.js';
import { Status, unprefixed } from '../../protocol/enums.js';
import { Code, invalidArgument, notFound, ServiceError } from '../../protocol/errors.js';
import { type api, enums, errordetails } from '../../protocol/proto.js';
import { requireRun } from '../../runs/lookup.js';
import { QUERY_TOKEN, runQuery } from '../../runs/queries.js';

const Reject = unprefixed(enums.QueryRejectCondition, 'QUERY_REJECT_CONDITION');

function isRejected(head: RunHead, condition: enums.QueryRejectCondition | null | undefined): boolean {
  if (isOpen(head)) return Boolean(head.pause);
  return (
    condition === Reject.NOT_OPEN || (condition === Reject.NOT_COMPLETED_CLEANLY && head.status !== Status.COMPLETED)
  );
}

export async function queryWorkflow(
  context: Context,
  request: api.IQueryWorkflowRequest,
  call: Call,
): Promise<api.IQueryWorkflowResponse> {
  const { query } = request;
  if (!query) throw invalidArgument('WorkflowQuery is not set on request.');
  requiredId(query.queryType, 'QueryType');
  checkBlob(query.queryArgs, context.settings);
  const { key, head } = requireRun(context, request.namespace, request.execution);
  if (isRejected(head, request.queryRejectCondition)) return { queryRejected: { status: head.status } };
  const { resultType, answer, errorMessage, failure } = await runQuery(context, call, key, query);
  const isTooLarge = exceeds(answer, context.settings.maxBlobBytes);
  if (resultType === enums.QueryResultType.QUERY_RESULT_TYPE_ANSWERED && !isTooLarge) return { queryResult: answer };
  const message = isTooLarge ? 'Blob data size exceeds limit.' : (errorMessage ?? '');
  throw new ServiceError(Code.INVALID_ARGUMENT, message, toAny(errordetails.QueryFailedFailure, { failure }));
}

export function respondQueryTaskCompleted(
  context: Context,
  request: api.IRespondQueryTaskCompletedRequest,
): api.IRespondQueryTaskCompletedResponse {
  const { completedType: resultType, queryResult: answer, errorMessage, failure } = request;
  const [workflowId, runId, id] = QUERY_TOKEN.read(request.taskToken ?? Buffer.alloc(0));
  const run = requireRun(context, request.namespace, { workflowId, runId });
  if (context.queries.answer(run.key, id, { resultType, answer, errorMessage, failure })) return {};
  throw notFound('query task not found, or already expired');
}
