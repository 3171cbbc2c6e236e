import { isGrpcServiceError } from '@temporalio/client';
import { ZodError } from 'zod';

export class Refusal extends Error {
  readonly statusCode: number;

  constructor(statusCode: number, message: string) {
    super(message);
    this.statusCode = statusCode;
  }
}

const GRPC_DEADLINE_EXCEEDED = 4;
const GRPC_NOT_FOUND = 5;
const GRPC_UNIMPLEMENTED = 12;

const HTTP_STATUS_BY_GRPC_CODE: Record<number, number> = {
  3: 400,
  [GRPC_NOT_FOUND]: 404,
  6: 409,
  7: 403,
  8: 429,
  9: 409,
  [GRPC_UNIMPLEMENTED]: 501,
};

const HTTP_STATUS_BY_ERROR_CODE: Record<string, number> = { UNAUTHENTICATED: 401, FORBIDDEN: 403 };

/** How to answer an error; undefined for one that is a fault of ours. */
export function toRefusal(error: unknown): Refusal | undefined {
  if (error instanceof ZodError) {
    return new Refusal(400, error.issues.map((issue) => `${issue.path.join('.')}: ${issue.message}`).join('; '));
  }
  if (isGrpcServiceError(error)) {
    const code: number = error.code;
    if (code === GRPC_DEADLINE_EXCEEDED) return new Refusal(504, 'No answer came in time. Is a worker running?');
    const status = HTTP_STATUS_BY_GRPC_CODE[code];
    return status ? new Refusal(status, error.details) : new Refusal(502, `The engine failed: ${error.details}`);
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
    if (isGrpcServiceError(error) && [GRPC_UNIMPLEMENTED, GRPC_NOT_FOUND].includes(error.code)) return undefined;
    throw error;
  }
}
