export type ErrorCode =
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'NOT_FOUND'
  | 'BAD_USER_INPUT'
  | 'CONFLICT'
  | 'STALE_STEP'
  | 'UNAVAILABLE'
  | 'INTERNAL';

/** A call that the API refused, or that did not reach it (`UNAVAILABLE`). */
export class ApiError extends Error {
  override readonly name = 'ApiError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** The rest of the GraphQL error's `extensions`. */
    readonly details: Record<string, unknown> = {},
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export interface GraphqlReply {
  data?: unknown;
  errors?: readonly { message: string; extensions?: Record<string, unknown> }[];
}

export function dataOf({ data, errors }: GraphqlReply): unknown {
  const [error] = errors ?? [];
  if (!error) return data;
  const { code = 'INTERNAL', ...details } = error.extensions ?? {};
  throw new ApiError(code as ErrorCode, error.message, details);
}
