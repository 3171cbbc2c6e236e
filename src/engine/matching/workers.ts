import type { Foundation } from '../foundation.js';
import { optionalId } from '../protocol/checks.js';
import { encode } from '../protocol/codec.js';
import { invalidArgument } from '../protocol/errors.js';
import { enums, worker } from '../protocol/proto.js';

/** Workers report once a minute, so one that has been silent for this long is gone. */
const SILENCE_MS = 5 * 60_000;
const MAX_HEARTBEAT_BYTES = 64 * 1024;
const MAX_KEPT_BYTES = 16 * 1024 * 1024;
/** Roughly what an entry costs apart from its heartbeat. */
const ENTRY_BYTES = 500;

interface Report {
  readonly namespace: number;
  /** Encoded, so that it does not keep the request that it came in alive. */
  readonly heartbeat: Uint8Array;
  readonly seenMs: number;
}

/** The latest heartbeat of each worker. It is kept in memory only: after a restart, workers report again. */
export class Workers {
  /** The longest silent is first. */
  readonly #reports = new Map<string, Report>();
  #bytes = 0;

  constructor({ namespaces }: Foundation) {
    namespaces.onPurge(({ key: namespace }) => {
      for (const [key, report] of this.#reports) if (report.namespace === namespace) this.#forget(key);
    });
  }

  record(namespace: number, heartbeats: readonly worker.IWorkerHeartbeat[] | null | undefined): void {
    const checked = (heartbeats ?? []).map((heartbeat) => {
      const bytes = encode(worker.WorkerHeartbeat, heartbeat);
      if (bytes.length > MAX_HEARTBEAT_BYTES) {
        throw invalidArgument(`A worker heartbeat has ${bytes.length} bytes; the limit is ${MAX_HEARTBEAT_BYTES}.`);
      }
      const key = `${namespace} ${optionalId(heartbeat.workerInstanceKey, 'WorkerInstanceKey')}`;
      return { key, bytes, isGone: heartbeat.status === enums.WorkerStatus.WORKER_STATUS_SHUTDOWN };
    });
    for (const { key, bytes, isGone } of checked) {
      this.#forget(key);
      if (isGone) continue;
      this.#reports.set(key, { namespace, heartbeat: new Uint8Array(bytes), seenMs: performance.now() });
      this.#bytes += bytes.length + ENTRY_BYTES;
    }
    this.#expire();
  }

  find(namespace: number, workerInstanceKey: string): worker.WorkerHeartbeat | undefined {
    this.#expire();
    const report = this.#reports.get(`${namespace} ${workerInstanceKey}`);
    return report && worker.WorkerHeartbeat.decode(report.heartbeat);
  }

  all(namespace: number): worker.WorkerHeartbeat[] {
    this.#expire();
    const reports = [...this.#reports.values()].filter((report) => report.namespace === namespace);
    return reports.map(({ heartbeat }) => worker.WorkerHeartbeat.decode(heartbeat));
  }

  #forget(key: string): void {
    const report = this.#reports.get(key);
    if (report) this.#bytes -= report.heartbeat.length + ENTRY_BYTES;
    this.#reports.delete(key);
  }

  #expire(): void {
    for (const [key, { seenMs }] of this.#reports) {
      if (this.#bytes <= MAX_KEPT_BYTES && performance.now() - seenMs < SILENCE_MS) return;
      this.#forget(key);
    }
  }
}
