import type { Context } from '../context.js';
import { figuresOf, versionsOf } from '../matching/statistics.js';
import { pascalName, QueueType, Status } from '../protocol/enums.js';
import { Code } from '../protocol/errors.js';
import { family, Histogram, histogramFamily, type Labels } from './format.js';

/** Task queues are named by callers, so without a bound their series could swamp Prometheus. */
const MAX_QUEUES = 1000;

/** What one engine has done since it started, and what it holds now. */
export class Metrics {
  readonly #calls = new Map<string, { readonly time: Histogram; readonly byCode: number[] }>();
  /** By namespace key, then by status. */
  readonly #closedRuns = new Map<number, number[]>();

  constructor(private readonly context: Context) {
    context.runs.onClose(({ head }) => {
      const byStatus = this.#closedRuns.get(head.namespace) ?? [];
      byStatus[head.status] = (byStatus[head.status] ?? 0) + 1;
      this.#closedRuns.set(head.namespace, byStatus);
    });
    context.namespaces.onPurge(({ key }) => void this.#closedRuns.delete(key));
  }

  countCall(method: string, code: number, ms: number): void {
    let calls = this.#calls.get(method);
    if (!calls) this.#calls.set(method, (calls = { time: new Histogram(), byCode: [] }));
    calls.time.observe(ms);
    calls.byCode[code] = (calls.byCode[code] ?? 0) + 1;
  }

  text(callsInProgress: number): string {
    const { store, namespaces } = this.context;
    const calls = [...this.#calls];
    const byCode = calls.flatMap(([method, counts]) =>
      labelled(counts.byCode, (code) => ({ method, code: pascalName(Code, code) })),
    );
    const closed = [...this.#closedRuns].flatMap(([key, byStatus]) =>
      labelled(byStatus, (status) => ({
        namespace: namespaces.byKey(key)?.name ?? '',
        status: pascalName(Status, status),
      })),
    );
    const size = store.get<{ bytes: number }>(
      'SELECT page_count * page_size AS bytes FROM pragma_page_count, pragma_page_size',
    );
    return [
      family('waybill_engine_calls_total', 'counter', 'Calls answered, by gRPC status.', byCode),
      histogramFamily(
        'waybill_engine_call_seconds',
        'Time to answer a call. That of a poll includes its wait.',
        calls.map(([method, { time }]) => [{ method }, time]),
      ),
      family('waybill_engine_calls_in_progress', 'gauge', 'Calls not yet answered, polls included.', [
        [{}, callsInProgress],
      ]),
      family('waybill_engine_commits_total', 'counter', 'Transactions written to disk.', [[{}, store.commits]]),
      family('waybill_engine_data_bytes', 'gauge', 'Size of the stored data.', [[{}, size?.bytes ?? 0]]),
      family('waybill_engine_runs_closed_total', 'counter', 'Workflow runs that ended, by status.', closed),
      this.#queueText(),
    ].join('');
  }

  #queueText(): string {
    const { context } = this;
    const queues = context.matching.allQueues(MAX_QUEUES).map((queue) => {
      const { namespace, name, type } = queue.address;
      const labels = {
        namespace: context.namespaces.byKey(namespace)?.name ?? namespace,
        task_queue: name,
        task_type: pascalName(QueueType, type),
      };
      return { labels, queue, figures: figuresOf(context, queue, versionsOf(context, queue)) };
    });
    const each = <Value>(read: (one: (typeof queues)[number]) => Value): [Labels, Value][] =>
      queues.map((one) => [one.labels, read(one)]);
    return [
      family(
        'waybill_engine_backlog_tasks',
        'gauge',
        'Tasks waiting for a worker.',
        each(({ figures }) => figures.waiting),
      ),
      family(
        'waybill_engine_backlog_age_seconds',
        'gauge',
        'Age of the oldest of them.',
        each(({ figures }) => figures.ageMs / 1000),
      ),
      family(
        'waybill_engine_pollers',
        'gauge',
        'Workers that have polled in the last five minutes.',
        each(({ queue }) => queue.sightings().length),
      ),
      histogramFamily(
        'waybill_engine_schedule_to_start_seconds',
        'How long dispatched tasks waited in the queue.',
        each(({ queue }) => queue.waits),
      ),
    ].join('');
  }
}

/** `counts` is sparse. */
function labelled(counts: number[], labelsOf: (index: number) => Labels): (readonly [Labels, number])[] {
  return counts.flatMap((count, index) => [[labelsOf(index), count] as const]);
}
