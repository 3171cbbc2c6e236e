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
