import { activityInfo } from '@temporalio/activity';
import { ApiError, type CallOptions } from '../../sdk/client/index.js';

/** The warehouse's reason for saying no. Trying again would not change it, so it is a result and not a failure. */
export interface Refused {
  refusal: string;
}

/** The id of the person whose answer led to a booking. A workflow that was answered past the API knows none. */
export type PersonId = string | undefined;

/** Makes one mutation of this activity take effect once, however often the activity is retried. */
export function once(mutation: string, onBehalfOf?: PersonId): CallOptions {
  const { workflowExecution, activityId } = activityInfo();
  return { idempotencyKey: `${workflowExecution!.runId} ${activityId} ${mutation}`, onBehalfOf };
}

export async function orRefusal<Result>(work: () => Promise<Result>): Promise<Result | Refused> {
  try {
    return await work();
  } catch (error) {
    const isFinal = error instanceof ApiError && ['CONFLICT', 'BAD_USER_INPUT', 'NOT_FOUND'].includes(error.code);
    if (!isFinal) throw error;
    return { refusal: error.message };
  }
}

/** For a call whose result is only whether it was refused: the reason, or undefined. */
export async function refusalOf(call: Promise<unknown>): Promise<string | undefined> {
  return (await orRefusal(() => call.then(() => undefined)))?.refusal;
}
