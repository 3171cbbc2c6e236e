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

export function isDamage(error: unknown): boolean {
  return /^(SQLITE_CORRUPT|SQLITE_NOTADB|XX00[12])/.test(driverCode(error));
}

/** Why the database cannot serve a call that is not itself at fault, in words for the caller. Otherwise undefined. */
export function databaseTrouble(error: unknown): string | undefined {
  const code = driverCode(error);
  if (isDamage(error)) return 'The warehouse database is damaged. Restore it from a backup.';
  if (/^(SQLITE_FULL|SQLITE_IOERR_SHMSIZE|53100)/.test(code)) return 'The disk is full, so the change was not stored.';
  if (code.startsWith('SQLITE_IOERR')) return 'The disk failed, or a quota or a limit on file size was reached.';
  const transientCode = /^(ECONN|EPIPE|ETIMEDOUT|08|53|57P|40P01|55P03|25P03|SQLITE_BUSY)/;
  // The pg driver gives these no code.
  const transientMessage = /^(Connection terminated|timeout exceeded when trying to connect|Client has encountered)/;
  const isTransient = transientCode.test(code) || (error instanceof Error && transientMessage.test(error.message));
  return isTransient ? 'The database is not available. Try again.' : undefined;
}

/** True when the same call may succeed later, or once the database has been mended. */
export function isDatabaseUnavailable(error: unknown): boolean {
  return databaseTrouble(error) !== undefined;
}
