import type { Store } from './store.js';

const PAGES_PER_TURN = 1000;

/**
 * Copies the data to a new file while writes go on. SQLite carries each later commit into the copy, which is therefore
 * the data as it stands in the turn of the event loop in which this settles.
 */
export async function backUp(store: Store, file: string): Promise<void> {
  // SQLite copies nothing while a write is open, which under load is always. This commits just ahead of each step.
  let committer = setImmediate(function commit() {
    committer = setImmediate(commit);
    store.commit();
  });
  try {
    // If its first step meets an open write, the driver wrongly reports the copy as finished and empty.
    while ((await store.database.backup(file, { progress: () => PAGES_PER_TURN })).totalPages === 0);
  } finally {
    clearImmediate(committer);
  }
}
