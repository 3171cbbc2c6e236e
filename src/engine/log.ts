/** Where the engine reports what no caller is told: its own faults, and settings that it ignores. */
export type Log = (level: 'info' | 'warn' | 'error', message: string, error?: unknown) => void;

export const logToConsole: Log = (level, message, error) => {
  if (level !== 'info') console.error(`waybill engine: ${message}`, error ?? '');
};
