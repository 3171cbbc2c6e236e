import { type Closable, Loop } from '../background/loop.js';
import type { DriverOptions } from './driver.js';
import { Lease, LOAD_CHANNEL } from './runs.js';

/** For a run whose process has died. A new run is noticed at once. */
const CHECK_EVERY_MS = 10_000;

/** Drives the open run, whenever there is one that no other process is driving. */
export function superviseLoad(options: DriverOptions): Closable {
  const { database, log } = options;
  const closing = new AbortController();
  // Only one process can use a SQLite file, so a lease that is found at start-up belongs to a process that died.
  let force = database.dialect === 'sqlite';
  const loop = new Loop({ purpose: 'run the load scenario', everyMs: CHECK_EVERY_MS, log }, async () => {
    const lease = await Lease.take(database, force);
    force = false;
    if (lease) await (await import('./driver.js')).drive(options, lease, closing.signal);
  });
  const stopListening = database.listen(LOAD_CHANNEL, () => loop.wake());
  return {
    close() {
      stopListening();
      closing.abort();
      return loop.close();
    },
  };
}
