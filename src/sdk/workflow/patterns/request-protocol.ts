/** A signal that carries a `RequestEnvelope`. */
export const REQUEST_SIGNAL = 'waybill.request';
/** A query that takes a request's id, and gives its `Answer`, or null while there is none. */
export const ANSWER_QUERY = 'waybill.answer';
/** The type of the failure that refuses an update while a run continues as new. Nothing was done; send it again. */
export const RENEWING = 'ContinuingAsNew';

export interface RequestEnvelope {
  id: string;
  name: string;
  input?: unknown;
  /** The activity that is to be called with the `Answer`. */
  replyTo?: { activity: string; taskQueue: string };
}

/**
 * Temporal drops the updates of a workflow task that it refuses, as when a signal arrives while the task continues as
 * new. Such an update was never accepted, and may be sent again. Only the text of the gRPC error tells this cause.
 */
export function isDroppedWithTask(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return error.message.includes('due to unexpected workflow task failure') || isDroppedWithTask(error.cause);
}
