import { format } from 'node:util';
import type { DurableLogger } from './types.js';

/** A logger each of whose levels is given by `make`. */
export function loggerOf(make: (level: keyof DurableLogger) => (...args: unknown[]) => void): DurableLogger {
  return { debug: make('debug'), info: make('info'), warn: make('warn'), error: make('error') };
}

/** Writes to the console, with the run's id in front. */
export function consoleLogger(id: string): DurableLogger {
  return loggerOf(
    (level) =>
      (...args) =>
        console[level]('[%s] %s', id, format(...args)),
  );
}
