import type { Foundation } from '../foundation.js';
import { encode } from '../protocol/codec.js';
import { Status } from '../protocol/enums.js';
import { notFound } from '../protocol/errors.js';
import { jsonPayload } from '../protocol/payloads.js';
import { api, schedule } from '../protocol/proto.js';
import type { Namespace } from '../storage/namespaces.js';
import { SCHEDULES } from '../visibility/kinds.js';
import type { Visibility } from '../visibility/visibility.js';
import { listEntry } from './describe.js';
import type { Definition, Execution, Progress, ScheduleRecord } from './record.js';
import { advance, recordOutcome, type Outcome, type Workflows } from './scheduler.js';

const ALARM = 'schedule';
const PURGED_PER_ROUND = 200;

interface Row {
  key: number;
  namespace: number;
  id: string;
  progress: string;
  definition: Buffer;
}

/** Keeps schedules, and wakes each at its next time. An action and the start of its workflow are one transaction. */
export class Schedules {
  /** The schedule that is taking actions. It knows what it terminates, and must not be changed from elsewhere meanwhile. */
  #acting: number | undefined;

  constructor(
    private readonly foundation: Foundation,
    private readonly visibility: Visibility,
    private readonly workflows: Workflows,
  ) {
    const { alarms, namespaces, store } = foundation;
    alarms.on(ALARM, (key) => {
      const record = this.#load(store.get<Row>('SELECT * FROM schedules WHERE key = ?', key));
      if (record) this.change(record);
    });
    namespaces.onPurge((namespace) => {
      const select = `SELECT key FROM schedules WHERE namespace = ? LIMIT ${PURGED_PER_ROUND}`;
      const rows = store.all<{ key: number }>(select, namespace.key);
      for (const { key } of rows) this.delete(key);
      return rows.length > 0;
    });
  }

  find(namespace: Namespace, id: string): ScheduleRecord | undefined {
    const select = 'SELECT * FROM schedules WHERE namespace = ? AND id = ?';
    return this.#load(this.foundation.store.get<Row>(select, namespace.key, id));
  }

  require(namespace: Namespace, id: string): ScheduleRecord {
    const record = this.find(namespace, id);
    if (!record) throw notFound(`schedule not found: ${id}`);
    return record;
  }

  /** Follow it with `change`, which stores the rest. */
  create(fields: Omit<ScheduleRecord, 'key' | 'progress'>, createRequestId: string): ScheduleRecord {
    const { store, clock } = this.foundation;
    const insert = "INSERT INTO schedules (namespace, id, progress, definition) VALUES (?, ?, '', x'')";
    const key = Number(store.run(insert, fields.namespace.key, fields.id).lastInsertRowid);
    const createdMs = clock.nowMs();
    const counts = { taken: 0, missed: 0, skipped: 0, dropped: 0 };
    const lists = { requestIds: [], buffer: [], backfills: [], recent: [] };
    return {
      ...fields,
      key,
      progress: { createdMs, createRequestId, revision: 1, cursorMs: createdMs, counts, ...lists },
    };
  }

  /** Takes the actions that are due, applies `edit`, takes those that it made due, and stores the result. */
  change(record: ScheduleRecord, edit?: (nowMs: number) => void): void {
    const nowMs = this.foundation.clock.nowMs();
    this.#acting = record.key;
    try {
      if (edit) {
        advance(record, nowMs, this.workflows);
        edit(nowMs);
      }
      this.#save(record, advance(record, nowMs, this.workflows));
    } finally {
      this.#acting = undefined;
    }
  }

  /** Workflows that it started go on. */
  delete(key: number): void {
    this.foundation.store.run('DELETE FROM schedules WHERE key = ?', key);
    this.foundation.alarms.clear(ALARM, key);
    this.visibility.remove(SCHEDULES, key);
  }

  /** A run of the chain that began with `execution` has closed. `outcomeOf` gives nothing if the chain goes on. */
  workflowClosed(namespaceKey: number, execution: Execution, outcomeOf: () => Outcome | undefined): void {
    const { store, clock } = this.foundation;
    const select = 'SELECT * FROM schedules WHERE namespace = ? AND running_id = ?';
    for (const row of store.all<Row>(select, namespaceKey, execution.workflowId)) {
      const record = row.key === this.#acting ? undefined : this.#load(row);
      const outcome = record?.progress.running?.runId === execution.runId && outcomeOf();
      if (!record || !outcome) continue;
      recordOutcome(record, outcome);
      // What waited for this run starts from the alarm, outside the closing of the run.
      this.#save(record, clock.nowMs());
    }
  }

  #load(row: Row | undefined): ScheduleRecord | undefined {
    const namespace = row && this.foundation.namespaces.byKey(row.namespace);
    if (!namespace) return undefined;
    const { schedule: definition, memo, searchAttributes } = api.CreateScheduleRequest.decode(row.definition);
    const progress = JSON.parse(row.progress) as Progress;
    return {
      key: row.key,
      namespace,
      id: row.id,
      definition: definition as Definition,
      memo,
      searchAttributes,
      progress,
    };
  }

  #save(record: ScheduleRecord, wakeMs: number): void {
    const { store, alarms, clock } = this.foundation;
    const { key, definition, progress, memo, searchAttributes } = record;
    store.run(
      'UPDATE schedules SET running_id = ?, progress = ?, definition = ? WHERE key = ?',
      progress.running?.workflowId,
      JSON.stringify(progress),
      encode(api.CreateScheduleRequest, { schedule: definition, memo, searchAttributes }),
      key,
    );
    if (wakeMs === Infinity) alarms.clear(ALARM, key);
    else alarms.set(ALARM, key, wakeMs);
    const TemporalSchedulePaused = jsonPayload(Boolean(definition.state.paused));
    this.visibility.record(SCHEDULES, record.namespace.key, key, {
      id: record.id,
      status: Status.RUNNING,
      startMs: progress.createdMs,
      searchAttributes: { indexedFields: { ...searchAttributes?.indexedFields, TemporalSchedulePaused } },
      info: encode(schedule.ScheduleListEntry, listEntry(record, clock.nowMs())),
    });
  }
}
