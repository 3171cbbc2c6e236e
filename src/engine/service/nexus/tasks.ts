// A handler's answers to the requests of Nexus operations.
import type { Context } from '../../context.js';
import { serverFailure } from '../../execution/failures.js';
import { handlerFailure, type NexusNews } from '../../execution/nexus/calls.js';
import { exceeds } from '../../execution/sizes.js';
import type { CallSite } from '../../nexus/call-site.js';
import { fromNexusFailure } from '../../nexus/failures.js';
import { fromNexusLinks } from '../../nexus/links.js';
import { findSite, NEXUS_TOKEN } from '../../nexus/tasks.js';
import { invalidArgument, notFound } from '../../protocol/errors.js';
import type { api, nexus } from '../../protocol/proto.js';

const MAX_OPERATION_TOKEN_LENGTH = 4096;

function claimedSite(
  context: Context,
  request: { namespace?: string | null; taskToken?: Uint8Array | null },
): CallSite {
  context.namespaces.require(request.namespace);
  const [kind, owner, item, requestId, takenMs] = NEXUS_TOKEN.read(request.taskToken ?? Buffer.alloc(0));
  const site = findSite(context, { kind, owner, item }, requestId);
  if (site?.call.request?.takenMs !== takenMs) throw notFound('Nexus task not found or already expired');
  return site;
}

export function respondNexusTaskCompleted(
  context: Context,
  request: api.IRespondNexusTaskCompletedRequest,
): api.IRespondNexusTaskCompletedResponse {
  const site = claimedSite(context, request);
  site.hear(
    site.call.started ? { type: 'cancelAccepted' } : startNews(context, request.response?.startOperation ?? {}),
  );
  return {};
}

export function respondNexusTaskFailed(
  context: Context,
  request: api.IRespondNexusTaskFailedRequest,
): api.IRespondNexusTaskFailedResponse {
  const { error, failure: given } = request;
  if (given ? !given.nexusHandlerFailureInfo : !error)
    throw invalidArgument('request must contain error or a failure with NexusHandlerFailureInfo');
  const cause = given ?? {
    nexusHandlerFailureInfo: { type: error?.errorType, retryBehavior: error?.retryBehavior },
    cause: error?.failure && fromNexusFailure(error.failure),
  };
  claimedSite(context, request).hear({ type: 'requestFailed', cause });
  return {};
}

function startNews({ settings }: Context, answer: nexus.IStartOperationResponse): NexusNews {
  const { syncSuccess, asyncSuccess, operationError } = answer;
  const refusal = (message: string): NexusNews => ({ type: 'requestFailed', cause: serverFailure(message, true) });
  if (syncSuccess) {
    const { payload: result, links } = syncSuccess;
    if (result && exceeds({ payloads: [result] }, settings.maxBlobBytes))
      return refusal('http: response body too large');
    return { type: 'ended', end: { type: 'completed', result }, links: fromNexusLinks(links) };
  }
  if (asyncSuccess) {
    const token = asyncSuccess.operationToken || asyncSuccess.operationId || '';
    if (token.length > MAX_OPERATION_TOKEN_LENGTH)
      return refusal('invalid operation token: length exceeds allowed limit');
    return { type: 'started', token, links: fromNexusLinks(asyncSuccess.links) };
  }
  if (answer.failure) {
    return {
      type: 'ended',
      end: { type: answer.failure.canceledFailureInfo ? 'canceled' : 'failed', cause: answer.failure },
    };
  }
  if (!operationError) return { type: 'requestFailed', cause: handlerFailure('INTERNAL', 'empty outcome') };
  const cause = fromNexusFailure(operationError.failure ?? {});
  if (operationError.operationState !== 'canceled') return { type: 'ended', end: { type: 'failed', cause } };
  const canceled = cause.canceledFailureInfo
    ? cause
    : { message: cause.message, canceledFailureInfo: {}, cause: cause.cause };
  return { type: 'ended', end: { type: 'canceled', cause: canceled } };
}
