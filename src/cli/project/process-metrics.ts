import type { ChildProcess } from 'node:child_process';
import { addWorkerSource, type Family, removeWorkerSource } from '../../telemetry/worker-metrics.js';
import type { Order, Report } from './worker-process.js';

/** A process whose activity blocks its event loop is shown as it last was. */
const PATIENCE_MS = 1000;

/** Counts a worker process among this process's workers, for as long as it lives. */
export function includeMetricsOf(child: ChildProcess): void {
  let asking: Promise<void> | undefined;
  let onAnswer = (): void => {};
  const source = {
    families: [] as Family[],
    refresh: () =>
      (asking ??= new Promise<void>((resolve) => {
        onAnswer = resolve;
        setTimeout(resolve, PATIENCE_MS).unref();
        child.send('metrics' satisfies Order, (error) => error && resolve());
      }).finally(() => (asking = undefined))),
  };
  addWorkerSource(source);
  child.on('message', (report: Report) => {
    if (!('metrics' in report)) return;
    source.families = report.metrics;
    onAnswer();
  });
  child.once('close', () => {
    removeWorkerSource(source);
    onAnswer();
  });
}
