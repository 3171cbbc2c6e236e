import { randomUUID } from 'node:crypto';
import type { Foundation } from './foundation.js';
import { logToConsole, type Log } from './log.js';
import { resolveSettings } from './settings.js';
import { Namespaces } from './storage/namespaces.js';
import { openDatabase } from './storage/open.js';
import { Store } from './storage/store.js';
import { Alarms } from './time/alarms.js';
import { systemClock, type Clock } from './time/clock.js';

export interface FoundationOptions {
  db?: string;
  dynamicConfig?: Record<string, unknown>;
  clock?: Clock;
  log?: Log;
  newId?: () => string;
}

export function openFoundation(options: FoundationOptions): Foundation {
  const { clock = systemClock, log = logToConsole, newId = randomUUID } = options;
  const settings = resolveSettings(options.dynamicConfig);
  const store = new Store(openDatabase(options.db), log);
  const alarms = new Alarms(store, clock, log);
  return { store, clock, alarms, namespaces: new Namespaces(store), settings, log, newId };
}
