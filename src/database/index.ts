export { batches } from './batches.js';
export { type Database, type DatabaseOptions, openDatabase } from './database.js';
export { type ErrorCode, isDatabaseUnavailable, isUniqueViolation, WaybillError } from './errors.js';
export { newId } from './ids.js';
export type { Tables } from './migrations/index.js';
export { type NewEvent, OUTBOX_CHANNEL, parseEvent, recordEvent, recordEvents, type StoredEvent } from './outbox.js';
export type { Caller, Change, DialectName, Queries, Scope, Transaction } from './scope.js';
