import type { Context } from '../context.js';
import { firstAttempt } from '../execution/activities/attempts.js';
import { activityOptions } from '../execution/activities/options.js';
import { checkBlob, checkUserMetadata } from '../execution/sizes.js';
import { checkedCallbacks } from '../nexus/callbacks.js';
import { checkedDurationMs, checkedLinks, optionalId, requiredId } from '../protocol/checks.js';
import { pack, toAny } from '../protocol/codec.js';
import { unprefixed } from '../protocol/enums.js';
import { alreadyExists, failedPrecondition, invalidArgument } from '../protocol/errors.js';
import { common, enums, errordetails, type api } from '../protocol/proto.js';
import { ActivityStatus } from '../visibility/kinds.js';
import { checkSearchAttributes } from '../visibility/search-attributes.js';
import type { Standalone } from './state.js';

const Reuse = unprefixed(enums.ActivityIdReusePolicy, 'ACTIVITY_ID_REUSE_POLICY');
const Conflict = unprefixed(enums.ActivityIdConflictPolicy, 'ACTIVITY_ID_CONFLICT_POLICY');
const MAX_LINKS = 2000;

type Request = api.IStartActivityExecutionRequest;
type Planned = Omit<Standalone, 'key'>;

/** Checks a start, and gives the activity that it would make. */
export function planActivity({ namespaces, settings, clock, newId }: Context, request: Request): Planned {
  const namespace = namespaces.require(request.namespace);
  const id = requiredId(request.activityId, 'ActivityId');
  const type = requiredId(request.activityType?.name, 'ActivityType');
  const options = activityOptions(request);
  const delayMs = checkedDurationMs(request.startDelay, 'StartDelay');
  const callbacks = checkedCallbacks(request.completionCallbacks, settings);
  optionalId(request.identity, 'Identity');
  checkBlob(request.input, settings);
  checkUserMetadata(request.userMetadata, settings);
  if (request.onConflictOptions?.attachCompletionCallbacks && !request.onConflictOptions.attachRequestId) {
    throw invalidArgument('on_conflict_options: attach_completion_callbacks requires attach_request_id to be set');
  }
  const createdMs = clock.nowMs();
  return {
    ...firstAttempt(options, createdMs + delayMs),
    isBackingOff: delayMs > 0,
    namespace: namespace.key,
    id,
    runId: newId(),
    type,
    createdMs,
    original: { options, delayMs },
    searchAttributes: pack(
      common.SearchAttributes,
      checkSearchAttributes(request.searchAttributes, namespace, settings),
    ),
    links: (checkedLinks(request.links) ?? []).map((link) => pack(common.Link, link)),
    callbacks: callbacks.map((callback) => pack(common.Callback, callback)),
    startRequestIds: [optionalId(request.requestId, 'RequestId') || newId()],
    controlRequestIds: {},
    transitions: 0,
    heartbeats: 0,
  };
}

/** Whether the request's policies let it use `current` instead of a new activity. Throws if they allow neither. */
export function usesExisting(current: Standalone, { idConflictPolicy, idReusePolicy }: Request): boolean {
  const { closed, runId, startRequestIds } = current;
  if (!closed && idConflictPolicy === Conflict.USE_EXISTING) return true;
  const isFinal =
    idReusePolicy === Reuse.REJECT_DUPLICATE ||
    (idReusePolicy === Reuse.ALLOW_DUPLICATE_FAILED_ONLY && closed?.status === ActivityStatus.COMPLETED);
  if (closed && !isFinal) return false;
  const detail = toAny(errordetails.ActivityExecutionAlreadyStartedFailure, {
    startRequestId: startRequestIds[0],
    runId,
  });
  throw alreadyExists('activity execution already started', detail);
}

/** `current` with what a later start asks to attach to it, or undefined if that is nothing. */
export function withAttached(
  { settings }: Context,
  current: Standalone,
  planned: Planned,
  wanted: common.IOnConflictOptions | null | undefined,
): Standalone | undefined {
  const callbacks = [...current.callbacks, ...(wanted?.attachCompletionCallbacks ? planned.callbacks : [])];
  const links = [...current.links, ...(wanted?.attachLinks ? planned.links : [])];
  if (callbacks.length === current.callbacks.length && links.length === current.links.length) return undefined;
  if (callbacks.length > settings.maxCallbacks || links.length > MAX_LINKS) {
    throw failedPrecondition(
      `cannot attach more than ${settings.maxCallbacks} callbacks or ${MAX_LINKS} links to an activity`,
    );
  }
  return { ...current, callbacks, links, startRequestIds: [...current.startRequestIds, ...planned.startRequestIds] };
}
