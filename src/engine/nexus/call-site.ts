import type { Context } from '../context.js';
import type { NexusCall, NexusNews } from '../execution/nexus/calls.js';
import type { TaskId } from '../matching/task.js';
import type { common } from '../protocol/proto.js';

/** A Nexus call together with whatever owns it: a workflow, or a record of its own. */
export interface CallSite {
  readonly id: TaskId;
  readonly call: NexusCall;
  /** The owner's time. */
  readonly nowMs: number;
  /** Where the call was made. */
  readonly link: common.ILink;
  readonly asked: () => { input?: common.IPayload | null; nexusHeader?: Record<string, string> | null };
  replace(call: NexusCall): void;
  hear(news: NexusNews): void;
}

/** Finds a call that has not ended. */
export type FindSite = (context: Context, id: TaskId) => CallSite | undefined;
