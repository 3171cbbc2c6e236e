import { ServiceError } from '../protocol/errors.js';
import type { Store } from './store.js';

/** Makes a call on the engine's own behalf, and returns its refusal, if any. A fault or a rollback is thrown on. */
export function refusalOf(store: Store, call: () => void): ServiceError | undefined {
  const { lastFailure } = store;
  try {
    call();
    return undefined;
  } catch (error) {
    if (error instanceof ServiceError && store.lastFailure === lastFailure) return error;
    throw error;
  }
}
