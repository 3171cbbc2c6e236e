import type { Context } from '../context.js';
import { hearOfOperation, putOperation } from '../execution/nexus/operations.js';
import { ownTimeMs, isOpen } from '../execution/state.js';
import { EventType } from '../protocol/enums.js';
import { eventLink } from '../runs/links.js';
import { afterResets, namespaceName } from '../runs/lookup.js';
import type { CallSite } from './call-site.js';
import type { TaskId } from '../matching/task.js';

export function workflowCallSite(context: Context, { kind, owner, item }: TaskId): CallSite | undefined {
  const { runs, clock } = context;
  const run = afterResets(context, runs.byKey(owner));
  const call = run?.parts.operations.get(item);
  if (!run || !call || !isOpen(run.head)) return undefined;
  return {
    id: { kind, owner: run.key, item },
    call,
    nowMs: ownTimeMs(run.head, clock.nowMs()),
    link: eventLink(namespaceName(context, run), run.head, item, EventType.NEXUS_OPERATION_SCHEDULED),
    asked: () => runs.histories.event(run.key, item).nexusOperationScheduledEventAttributes!,
    replace: (next) => runs.change(run, (t) => putOperation(t, next)),
    hear: (news) => runs.change(run, (t) => hearOfOperation(t, call, news)),
  };
}
