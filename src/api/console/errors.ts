import { ZodError } from 'zod';
import { EngineError, hasStatus, Status } from '../../temporal/index.js';

export class Refusal extends Error {
  readonly statusCode: number;

  constructor(statusCode: number, message: string) {
    super(message);
    this.statusCode = statusCode;
  }
}

const HTTP_STATUS_BY_ERROR_CODE: Record<string, number> = { UNAUTHENTICATED: 401, FORBIDDEN: 403, NOT_FOUND: 404 };

/** How to answer an error; undefined for one that is a fault of ours. */
export function toRefusal(error: unknown): Refusal | undefined {
  if (error instanceof ZodError) {
    return new Refusal(400, error.issues.map((issue) => `${issue.path.join('.')}: ${issue.message}`).join('; '));
  }
  if (hasStatus(error, Status.DEADLINE_EXCEEDED))
    return new Refusal(error.httpStatus, 'No answer came in time. Is a worker running?');
  if (error instanceof EngineError) {
    return new Refusal(
      error.httpStatus,
      error.httpStatus === 502 ? `The engine failed: ${error.reason}` : error.reason,
    );
  }
  if (!(error instanceof Error)) return undefined;
  const { statusCode, code = '' } = error as { statusCode?: number; code?: string };
  const status = statusCode ?? HTTP_STATUS_BY_ERROR_CODE[code];
  return status ? new Refusal(status, error.message) : undefined;
}

/** For a call that only adds detail, and that an older server lacks or whose subject may have gone. */
export async function ifAvailable<Result>(call: Promise<Result>): Promise<Result | undefined> {
  try {
    return await call;
  } catch (error) {
    if (hasStatus(error, Status.UNIMPLEMENTED, Status.NOT_FOUND)) return undefined;
    throw error;
  }
}
