import type { Log } from './log.js';
import type { Settings } from './settings.js';
import type { Namespaces } from './storage/namespaces.js';
import type { Store } from './storage/store.js';
import type { Alarms } from './time/alarms.js';
import type { Clock } from './time/clock.js';

/** What every part of one engine is built on. */
export interface Foundation {
  readonly store: Store;
  readonly clock: Clock;
  readonly alarms: Alarms;
  readonly namespaces: Namespaces;
  readonly settings: Settings;
  readonly log: Log;
  readonly newId: () => string;
}
