// The metrics of all the workers that this process runs, itself or in processes of their own, as one set of series.
import { AggregatorRegistry, Counter, Gauge, type Registry } from 'prom-client';

/** A metric with its samples, as plain data that one process can send to another. */
export interface Family {
  name: string;
  type: 'counter' | 'gauge' | 'histogram';
  help: string;
  values: { metricName?: string; labels: Record<string, string | number>; value: number }[];
}

export interface WorkerSource {
  /** Brings `families` up to date, or gives up soon. */
  refresh(): Promise<void> | void;
  readonly families: Family[];
}

const labelNames = ['namespace', 'task_queue'] as const;

export const workerProcesses = new Gauge({
  name: 'waybill_worker_processes',
  help: 'Processes that are polling the task queue.',
  labelNames,
});

export const lostWorkerProcesses = new Counter({
  name: 'waybill_worker_processes_lost_total',
  help: 'Processes that ended without being asked to.',
  labelNames,
});

const sources = new Set<WorkerSource>();
let ofEnded: Family[] = [];

function sum(lists: Family[][]): Registry {
  return AggregatorRegistry.aggregate(lists.map((list) => list.map((family) => ({ ...family, aggregator: 'sum' }))));
}

export function addWorkerSource(source: WorkerSource): void {
  sources.add(source);
}

/** What the source has counted stays in the sums: Prometheus would take a sum that falls for a restart. */
export function removeWorkerSource(source: WorkerSource): void {
  sources.delete(source);
  const counted = source.families.filter(({ type }) => type !== 'gauge');
  const merged = sum([ofEnded, counted]).getMetricsAsArray() as unknown as Family[];
  ofEnded = merged.map(({ name, type, help, values }) => ({ name, type, help, values }));
}

export async function workerMetrics(): Promise<string> {
  await Promise.all(Array.from(sources, async (source) => await source.refresh()));
  return await sum([ofEnded, ...Array.from(sources, ({ families }) => families)]).metrics();
}
