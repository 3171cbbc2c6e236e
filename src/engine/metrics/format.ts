// Prometheus's text format. The engine counts in plain fields and writes the text when asked, because a client library
// builds a key from the labels at every observation, and these are made at every call.

export type Labels = Readonly<Record<string, string | number>>;

const BOUNDS_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, Infinity];

export class Histogram {
  readonly counts = BOUNDS_SECONDS.map(() => 0);
  sumSeconds = 0;

  observe(ms: number): void {
    const seconds = Math.max(ms, 0) / 1000;
    let bucket = 0;
    while (seconds > BOUNDS_SECONDS[bucket]!) bucket++;
    this.counts[bucket]!++;
    this.sumSeconds += seconds;
  }
}

type Samples<Value> = Iterable<readonly [Labels, Value]>;

export function family(name: string, type: 'counter' | 'gauge', help: string, samples: Samples<number>): string {
  return heading(name, type, help) + [...samples].map(([labels, value]) => sample(name, labels, value)).join('');
}

export function histogramFamily(name: string, help: string, samples: Samples<Histogram>): string {
  let text = heading(name, 'histogram', help);
  for (const [labels, { counts, sumSeconds }] of samples) {
    let total = 0;
    for (const [bucket, bound] of BOUNDS_SECONDS.entries()) {
      total += counts[bucket]!;
      text += sample(`${name}_bucket`, { ...labels, le: bound === Infinity ? '+Inf' : bound }, total);
    }
    text += sample(`${name}_sum`, labels, sumSeconds) + sample(`${name}_count`, labels, total);
  }
  return text;
}

function heading(name: string, type: string, help: string): string {
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n`;
}

function sample(name: string, labels: Labels, value: number): string {
  const pairs = Object.entries(labels).map(([label, text]) => `${label}="${escaped(String(text))}"`);
  return `${name}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''} ${value}\n`;
}

function escaped(text: string): string {
  return text.replaceAll(/[\\"]/g, '\\$&').replaceAll('\n', '\\n');
}
