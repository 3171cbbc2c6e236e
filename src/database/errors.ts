export type ErrorCode =
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'NOT_FOUND'
  | 'BAD_USER_INPUT'
  | 'CONFLICT'
  | 'STALE_STEP'
  | 'UNAVAILABLE';

/** A refusal that the caller may read. The API shows its message and details; it hides those of any other error. */
export class WaybillError extends Error {
  override readonly name = 'WaybillError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: Record<string, unknown> = {},
  ) {
    super(message);
  }
}

function driverCode(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

export function isUniqueViolation(error: unknown): boolean {
  return ['23505', 'SQLITE_CONSTRAINT_UNIQUE', 'SQLITE_CONSTRAINT_PRIMARYKEY'].includes(driverCode(error));
}

/** True when the database could not be reached or could not write, so that the same call may succeed later. */
export function isDatabaseUnavailable(error: unknown): boolean {
  const transientCode = /^(ECONN|EPIPE|ETIMEDOUT|08|53|57P|40P01|55P03|25P03|SQLITE_(BUSY|FULL|IOERR))/;
  // The pg driver gives these no code.
  const transientMessage = /^(Connection terminated|timeout exceeded when trying to connect|Client has encountered)/;
  return transientCode.test(driverCode(error)) || (error instanceof Error && transientMessage.test(error.message));
}
