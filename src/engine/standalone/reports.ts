import type { Context } from '../context.js';
import { heartbeatReply, type ActivityReport } from '../execution/activities/attempts.js';
import { invalidArgument, notFound } from '../protocol/errors.js';
import type { api } from '../protocol/proto.js';
import { requireActivity, saveActivity } from './activities.js';
import { STANDALONE_TOKEN } from './describe.js';
import { canceled, completed, failed, heartbeaten } from './lifecycle.js';
import type { Standalone } from './state.js';

type Claim = api.IDeleteActivityExecutionRequest &
  Pick<api.IRecordActivityTaskHeartbeatRequest, 'taskToken' | 'identity'>;

export function standaloneReport(context: Context, claim: Claim, options: { needsStart: boolean }): ActivityReport {
  const state = claimed(context, claim, options.needsStart);
  if (!state || state.closed) throw notFound('activity task not found');
  const nowMs = context.clock.nowMs();
  const save = (next: Standalone): void => saveActivity(context, state, next);
  return {
    heartbeat(details) {
      save(heartbeaten(state, details, nowMs));
      return heartbeatReply(state);
    },
    complete: (result) => save(completed(state, result, claim.identity ?? '', nowMs)),
    fail: (cause, details) => save(failed(details ? heartbeaten(state, details, nowMs) : state, cause, nowMs)),
    cancel: (details) => save(canceled(state, details, nowMs)),
  };
}

function claimed(context: Context, claim: Claim, needsStart: boolean): Standalone | undefined {
  if (!claim.taskToken) {
    const state = requireActivity(context, claim);
    return state.started || !needsStart ? state : undefined;
  }
  const [key, startId] = STANDALONE_TOKEN.read(claim.taskToken);
  const namespace = context.namespaces.require(claim.namespace);
  const state = context.activities.byKey(key);
  if (state?.started?.requestId !== startId) return undefined;
  if (state.namespace !== namespace.key) throw invalidArgument('token does not match namespace');
  return state;
}
