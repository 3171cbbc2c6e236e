import { activityInfo } from '@temporalio/activity';
import { ApiError, type CallOptions } from '../../sdk/client/index.js';
import { bookingKey } from '../../sdk/worker/booking-key.js';

/** The warehouse's reason for saying no. Trying again would not change it, so it is a result and not a failure. */
export interface Refused {
  refusal: string;
}

/**
 * The id of the person whose answer led to a booking. Undefined if the answer was sent straight to the workflow,
 * without the API.
 */
export type PersonId = string | undefined;

/**
 * The workflow's name for what it books, such as a movement's id. An activity that an earlier release scheduled has
 * none.
 */
export type BookingName = string | undefined;

/**
 * Makes a mutation take effect once, however often its activity is retried. After a reset it is made again, which is
 * right for one that plans or begins something and so must see the present state.
 */
export function oncePerActivity(mutation: string): CallOptions {
  const { workflowExecution, activityId } = activityInfo();
  return { idempotencyKey: `${workflowExecution!.runId} ${activityId} ${mutation}` };
}

/** Makes a booking take effect once, even if the run is reset to before it. */
export function oncePerBooking(mutation: string, name: BookingName, onBehalfOf?: PersonId): CallOptions {
  // An attempt under the earlier release may have booked already, and only its key would find that.
  if (name === undefined) return { ...oncePerActivity(mutation), onBehalfOf };
  return { idempotencyKey: bookingKey(mutation, name), onBehalfOf };
}

const BOOKED_BEFORE = 'This was booked before, by someone else or with other details. It is not booked again.';

export async function orRefusal<Result>(work: () => Promise<Result>): Promise<Result | Refused> {
  try {
    return await work();
  } catch (error) {
    const isFinal = error instanceof ApiError && ['CONFLICT', 'BAD_USER_INPUT', 'NOT_FOUND'].includes(error.code);
    if (!isFinal) throw error;
    return { refusal: error.details.idempotencyKeyReused ? BOOKED_BEFORE : error.message };
  }
}

/** Adds the error's details to a refusal, so that the workflow can word it in the person's language. */
export async function orDetailedRefusal<Result extends object, Refusal extends Refused>(
  work: () => Promise<Result>,
): Promise<Result | Refusal> {
  let details = {};
  const result = await orRefusal(() =>
    work().catch((error: unknown) => {
      if (error instanceof ApiError) ({ details } = error);
      throw error;
    }),
  );
  return { ...details, ...result } as Result | Refusal;
}

/** For a call whose result is only whether it was refused: the reason, or undefined. */
export async function refusalOf(call: Promise<unknown>): Promise<string | undefined> {
  return (await orRefusal(() => call.then(() => undefined)))?.refusal;
}
