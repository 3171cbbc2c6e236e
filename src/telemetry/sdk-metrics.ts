import type { BufferedMetricUpdate } from '@temporalio/worker';
import type { Family } from './worker-metrics.js';

type Metric = BufferedMetricUpdate['metric'];

interface Series {
  family: Omit<Family, 'values'>;
  labels: Record<string, string>;
  /** Of a histogram, the sum. */
  value: number;
  bounds: number[];
  counts: number[];
}

/** A project's own metrics can have any labels, and would otherwise fill memory. */
const MAX_SERIES = 10_000;
const BOUNDS_SECONDS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, 1800, 14_400, Infinity];
const BOUNDS_OTHER = [1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 10_000, 100_000, 1_000_000, Infinity];
/** The SDK spells these one way in its own metrics, and another in those that workflows and activities make. */
const LABEL_NAMES = new Map([
  ['taskQueue', 'task_queue'],
  ['workflowType', 'workflow_type'],
  ['activityType', 'activity_type'],
]);

function prometheusName(text: string): string {
  return text.replaceAll(/\W/g, '_').replace(/^(?=\d|__|$)/, 'x');
}

function familyOf({ name, kind, unit, description }: Metric): Series['family'] {
  const type = kind === 'up-down-counter' ? 'gauge' : kind;
  const suffix = type === 'counter' ? '_total' : unit === 's' ? '_seconds' : '';
  const stem = prometheusName(name);
  return { name: stem.endsWith(suffix) ? stem : stem + suffix, type, help: description || name };
}

function samplesOf({ family: { name, type }, labels, value, bounds, counts }: Series): Family['values'] {
  if (type !== 'histogram') return [{ labels, value }];
  let total = 0;
  const buckets = bounds.map((bound, index) => ({
    metricName: `${name}_bucket`,
    labels: { ...labels, le: bound === Infinity ? '+Inf' : bound },
    value: (total += counts[index]!),
  }));
  return [
    ...buckets,
    { metricName: `${name}_sum`, labels, value },
    { metricName: `${name}_count`, labels, value: total },
  ];
}

/** Adds up the measurements of Temporal's SDK. Its own exporter would need a port for each process. */
export class SdkMetrics {
  readonly #byKey = new Map<string, Series>();
  /** The SDK gives the same objects again and again, which spares making a key for each measurement. */
  readonly #byIdentity = new WeakMap<object, Map<Metric, Series | undefined>>();
  #isFull = false;

  constructor(private readonly warn: (message: string) => void) {}

  record({ metric, attributes, value }: BufferedMetricUpdate): void {
    let known = this.#byIdentity.get(attributes);
    if (!known) this.#byIdentity.set(attributes, (known = new Map()));
    if (!known.has(metric)) known.set(metric, this.#seriesOf(metric, attributes));
    const series = known.get(metric);
    if (!series || !Number.isFinite(value)) return;
    series.value = metric.kind === 'gauge' ? value : series.value + value;
    if (metric.kind === 'histogram') series.counts[series.bounds.findIndex((bound) => value <= bound)]!++;
  }

  families(): Family[] {
    const families = new Map<string, Family>();
    for (const series of this.#byKey.values()) {
      const family = families.get(series.family.name) ?? { ...series.family, values: [] };
      if (family.type === series.family.type) family.values.push(...samplesOf(series));
      families.set(family.name, family);
    }
    return [...families.values()];
  }

  #seriesOf(metric: Metric, attributes: BufferedMetricUpdate['attributes']): Series | undefined {
    const family = familyOf(metric);
    const pairs = Object.entries(attributes)
      .map(([name, value]) => [LABEL_NAMES.get(name) ?? prometheusName(name), String(value)] as const)
      .sort(([first], [second]) => first.localeCompare(second));
    const key = JSON.stringify([family.name, family.type, pairs]);
    if (!this.#byKey.has(key) && this.#byKey.size < MAX_SERIES) {
      const bounds = metric.unit === 's' ? BOUNDS_SECONDS : BOUNDS_OTHER;
      this.#byKey.set(key, {
        family,
        labels: Object.fromEntries(pairs),
        value: 0,
        bounds,
        counts: bounds.map(() => 0),
      });
    }
    const series = this.#byKey.get(key);
    if (!series && !this.#isFull)
      this.warn(`There are ${MAX_SERIES} series of metrics, so new ones are dropped, as of ${family.name}.`);
    this.#isFull ||= !series;
    return series;
  }
}
