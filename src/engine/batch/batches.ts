import type { Foundation } from '../foundation.js';
import { encode } from '../protocol/codec.js';
import { unprefixed } from '../protocol/enums.js';
import { Code, notFound } from '../protocol/errors.js';
import { api, enums } from '../protocol/proto.js';
import type { Namespace } from '../storage/namespaces.js';
import { refusalOf } from '../storage/internal-call.js';
import type { Sql } from '../visibility/query-sql.js';

export const BATCH_TABLES = `
  CREATE TABLE batches (
    key INTEGER PRIMARY KEY AUTOINCREMENT, namespace INTEGER NOT NULL, job_id TEXT NOT NULL,
    type INTEGER NOT NULL, state INTEGER NOT NULL, start_ms REAL NOT NULL, close_ms REAL,
    total INTEGER NOT NULL DEFAULT 0, completed INTEGER NOT NULL DEFAULT 0, failed INTEGER NOT NULL DEFAULT 0,
    UNIQUE (namespace, job_id)
  );
  CREATE INDEX batches_by_namespace ON batches (namespace);
  CREATE TABLE batch_requests (key INTEGER PRIMARY KEY, request BLOB NOT NULL);
  CREATE TABLE batch_targets (key INTEGER PRIMARY KEY, batch INTEGER NOT NULL, id TEXT NOT NULL, run_id TEXT NOT NULL);
  CREATE INDEX batch_targets_by_batch ON batch_targets (batch);
`;

export const BatchState = unprefixed(enums.BatchOperationState, 'BATCH_OPERATION_STATE');
export const BATCH_RETENTION_ALARM = 'batch retention';
const BATCH_ALARM = 'batch';
const TARGETS_PER_TURN = 100;
const LOGGED_FAILURES = 10;
const COLUMNS = `key, namespace, job_id AS jobId, type, state, start_ms AS startMs, close_ms AS closeMs,
  total, completed, failed`;

export interface Batch {
  readonly key: number;
  readonly namespace: number;
  readonly jobId: string;
  readonly type: enums.BatchOperationType;
  readonly state: enums.BatchOperationState;
  readonly startMs: number;
  readonly closeMs: number | null;
  readonly total: number;
  readonly completed: number;
  readonly failed: number;
}

export interface Target {
  readonly id: string;
  readonly runId: string;
}

/**
 * Batch jobs. A job's targets are fixed when it starts, so it never meets the runs that it makes itself. Acting on a
 * target and striking it off are one transaction, so a crash neither repeats nor skips one.
 */
export class Batches {
  constructor(
    private readonly foundation: Foundation,
    private readonly act: (request: api.IStartBatchOperationRequest, target: Target) => void,
  ) {
    const { alarms, namespaces, store } = foundation;
    alarms.on(BATCH_ALARM, (key) => this.#work(store.get<Batch>(`SELECT ${COLUMNS} FROM batches WHERE key = ?`, key)));
    alarms.on(BATCH_RETENTION_ALARM, (key) => this.#remove(key));
    namespaces.onPurge((namespace) => {
      const batches = this.list(namespace, Infinity, TARGETS_PER_TURN);
      for (const { key } of batches) this.#remove(key);
      return batches.length > 0;
    });
  }

  find(namespace: Namespace, jobId: string): Batch | undefined {
    const select = `SELECT ${COLUMNS} FROM batches WHERE namespace = ? AND job_id = ?`;
    return this.foundation.store.get(select, namespace.key, jobId);
  }

  require(namespace: Namespace, jobId: string): Batch {
    const batch = this.find(namespace, jobId);
    if (!batch) throw notFound(`batch operation not found for job ID: ${jobId}`);
    return batch;
  }

  /** Latest first. */
  list(namespace: Namespace, beforeKey: number, limit: number): Batch[] {
    const select = `SELECT ${COLUMNS} FROM batches WHERE namespace = ? AND key < ? ORDER BY key DESC LIMIT ?`;
    return this.foundation.store.all(select, namespace.key, beforeKey, limit);
  }

  requestOf({ key }: Batch): api.IStartBatchOperationRequest {
    const row = this.foundation.store.get<{ request: Buffer }>(
      'SELECT request FROM batch_requests WHERE key = ?',
      key,
    )!;
    return api.StartBatchOperationRequest.decode(row.request);
  }

  /** `targets` selects an id and a run id for each. */
  start(
    namespace: Namespace,
    type: enums.BatchOperationType,
    request: api.IStartBatchOperationRequest,
    targets: Sql,
  ): void {
    const { store, alarms, clock } = this.foundation;
    const insert = 'INSERT INTO batches (namespace, job_id, type, state, start_ms) VALUES (?, ?, ?, ?, ?)';
    const key = store.run(
      insert,
      namespace.key,
      request.jobId,
      type,
      BatchState.RUNNING,
      clock.nowMs(),
    ).lastInsertRowid;
    store.run('INSERT INTO batch_requests VALUES (?, ?)', key, encode(api.StartBatchOperationRequest, request));
    try {
      const copy = `INSERT INTO batch_targets (batch, id, run_id) SELECT ?, * FROM (${targets.text})`;
      const { changes } = store.database.prepare(copy).run(key, ...targets.parameters);
      store.run('UPDATE batches SET total = ? WHERE key = ?', changes, key);
    } catch (error) {
      throw store.abort(error);
    }
    alarms.set(BATCH_ALARM, Number(key), clock.nowMs());
  }

  close({ key, namespace }: Batch, state: enums.BatchOperationState): void {
    const { store, alarms, clock, namespaces } = this.foundation;
    store.run('UPDATE batches SET state = ?, close_ms = ? WHERE key = ?', state, clock.nowMs(), key);
    store.run('DELETE FROM batch_targets WHERE batch = ?', key);
    alarms.clear(BATCH_ALARM, key);
    alarms.set(BATCH_RETENTION_ALARM, key, clock.nowMs() + (namespaces.byKey(namespace)?.retentionMs ?? 0));
  }

  #work(batch: Batch | undefined): void {
    if (!batch) return;
    const { store, alarms, clock, log } = this.foundation;
    const request = this.requestOf(batch);
    const perSecond = request.maxOperationsPerSecond || Infinity;
    // A job with a rate limit handles a tenth of a second's worth of targets at a time, which keeps its pace even.
    const count = Math.min(Math.ceil(perSecond / 10), TARGETS_PER_TURN);
    const select = 'SELECT key, id, run_id AS runId FROM batch_targets WHERE batch = ? ORDER BY key LIMIT ?';
    let { completed, failed } = batch;
    for (const target of store.all<Target & { key: number }>(select, batch.key, count)) {
      const refusal = refusalOf(store, () => this.act(request, target));
      // As on Temporal, a target that has closed or gone meanwhile needs nothing more.
      if (!refusal || refusal.code === Code.NOT_FOUND) completed++;
      else if (++failed <= LOGGED_FAILURES)
        log('warn', `Batch ${batch.jobId} failed for ${target.id}: ${refusal.message}`);
      store.run('DELETE FROM batch_targets WHERE key = ?', target.key);
    }
    store.run('UPDATE batches SET completed = ?, failed = ? WHERE key = ?', completed, failed, batch.key);
    if (completed + failed >= batch.total) this.close(batch, BatchState.COMPLETED);
    else alarms.set(BATCH_ALARM, batch.key, clock.nowMs() + Math.max((count / perSecond) * 1000, 1));
  }

  #remove(key: number): void {
    const { store, alarms } = this.foundation;
    store.run('DELETE FROM batches WHERE key = ?', key);
    store.run('DELETE FROM batch_requests WHERE key = ?', key);
    store.run('DELETE FROM batch_targets WHERE batch = ?', key);
    alarms.clear(BATCH_ALARM, key);
    alarms.clear(BATCH_RETENTION_ALARM, key);
  }
}
