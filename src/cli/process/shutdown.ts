/** On the first SIGINT or SIGTERM, runs `close` and exits. A second one ends the process at once. */
export function closeOnSignal(close: () => Promise<void>): void {
  const signals = ['SIGINT', 'SIGTERM'] as const;
  const stop = (): void => {
    for (const signal of signals) process.off(signal, stop);
    close().then(() => process.exit(0), exitWithError);
  };
  for (const signal of signals) process.on(signal, stop);
}

export function exitWithError(error: unknown): never {
  console.error(`waybill: ${error instanceof Error ? error.message : String(error)}`);
  process.exit(1);
}
