import type { Foundation } from '../foundation.js';
import { encode } from '../protocol/codec.js';
import { payloadText } from '../protocol/payloads.js';
import { common, workflow } from '../protocol/proto.js';
import { int, timestampMs } from '../protocol/scalars.js';
import { OPEN_MS, storedName } from './columns.js';
import { slotOf, WORKFLOWS, type Kind } from './kinds.js';
import { attributeType, definedAttributes } from './search-attributes.js';
import { indexedValues } from './values.js';

/** What a thing is found by, and `info`, the encoded message that a list shows for it. */
export interface Entry {
  id: string;
  runId?: string | null;
  type?: string | null;
  taskQueue?: string | null;
  status: number;
  startMs: number;
  executionMs?: number;
  closeMs?: number;
  historyLength?: number;
  historyBytes?: number;
  transitions?: number;
  parent?: common.IWorkflowExecution | null;
  root?: common.IWorkflowExecution | null;
  searchAttributes?: common.ISearchAttributes | null;
  info: Buffer;
}

const PURGED_PER_ROUND = 500;

// The columns of the indexes by id and by parent are left out of the update, so that it does not rewrite those.
const UPSERT = `
  INSERT INTO visibility VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
  ON CONFLICT (key) DO UPDATE SET
    type = excluded.type, task_queue = excluded.task_queue, status = excluded.status, start_ms = excluded.start_ms,
    execution_ms = excluded.execution_ms, close_ms = excluded.close_ms, duration_ms = excluded.duration_ms,
    close_order = coalesce(close_order, excluded.close_order), history_length = excluded.history_length,
    history_bytes = excluded.history_bytes, transitions = excluded.transitions, division = excluded.division,
    attributes = excluded.attributes, info = excluded.info`;

/** Writes what lists and counts read. It shares the transaction of the change, so a list is never behind. */
export class Visibility {
  /** Numbers the closings, so that a later page can tell what has closed since the first. */
  lastCloseOrder: number;

  constructor(private readonly foundation: Foundation) {
    // Starting from the time keeps the numbers rising across restarts without storing a counter.
    this.lastCloseOrder = Math.floor(foundation.clock.nowMs()) * 1000;
    foundation.namespaces.onPurge(({ key }) => this.#purge(key));
  }

  recordWorkflow(namespaceKey: number, runKey: number, info: workflow.IWorkflowExecutionInfo): void {
    // As on Temporal, an open run is listed without the figures that change with every event.
    const figures = info.closeTime ? {} : { historyLength: null, historySizeBytes: null, stateTransitionCount: null };
    this.record(WORKFLOWS, namespaceKey, runKey, {
      id: info.execution?.workflowId ?? '',
      runId: info.execution?.runId,
      type: info.type?.name,
      taskQueue: info.taskQueue,
      status: info.status ?? 0,
      startMs: timestampMs(info.startTime),
      executionMs: timestampMs(info.executionTime ?? info.startTime),
      ...(info.closeTime && {
        closeMs: timestampMs(info.closeTime),
        historyLength: int(info.historyLength),
        historyBytes: int(info.historySizeBytes),
        transitions: int(info.stateTransitionCount),
      }),
      parent: info.parentExecution,
      root: info.rootExecution ?? info.execution,
      searchAttributes: info.searchAttributes,
      info: encode(
        workflow.WorkflowExecutionInfo,
        Object.assign({}, info, figures, { searchAttributes: null, autoResetPoints: null }),
      ),
    });
  }

  removeWorkflow(runKey: number): void {
    this.remove(WORKFLOWS, runKey);
  }

  record(kind: Kind, namespaceKey: number, key: number, entry: Entry): void {
    const { store } = this.foundation;
    const slot = slotOf(kind, key);
    const fields = entry.searchAttributes?.indexedFields ?? {};
    const attributes =
      Object.keys(fields).length > 0 ? encode(common.SearchAttributes, { indexedFields: fields }) : null;
    const before = store.get<{ attributes: Buffer | null }>('SELECT attributes FROM visibility WHERE key = ?', slot);
    const { closeMs, startMs, executionMs = startMs } = entry;
    store.run(
      UPSERT,
      slot,
      slotOf(kind, namespaceKey),
      entry.id,
      entry.runId,
      entry.type,
      entry.taskQueue,
      entry.status,
      startMs,
      executionMs,
      // Searches rely on nothing closing before it starts, even if the clock was set back.
      closeMs === undefined ? OPEN_MS : Math.max(closeMs, startMs),
      closeMs === undefined ? null : ++this.lastCloseOrder,
      closeMs === undefined ? null : Math.max(closeMs - executionMs, 0),
      entry.historyLength,
      entry.historyBytes,
      entry.transitions,
      entry.parent?.workflowId,
      entry.parent?.runId,
      entry.root?.workflowId,
      entry.root?.runId,
      payloadText(fields.TemporalNamespaceDivision?.data) || null,
      attributes,
      entry.info,
    );
    if (attributes && before?.attributes?.equals(attributes)) return;
    if (before?.attributes) store.run('DELETE FROM visibility_values WHERE key = ?', slot);
    if (attributes) this.#index(kind, namespaceKey, slot, { indexedFields: fields });
  }

  remove(kind: Kind, key: number): void {
    this.#removeSlot(slotOf(kind, key));
  }

  #index(kind: Kind, namespaceKey: number, slot: number, attributes: common.ISearchAttributes): void {
    const { namespaces, store } = this.foundation;
    const namespace = namespaces.byKey(namespaceKey);
    if (!namespace) return;
    for (const [name, payload] of Object.entries(definedAttributes(attributes, namespace)?.indexedFields ?? {})) {
      const type = attributeType(name, namespace)!;
      for (const value of indexedValues(payload, type)) {
        const sql = 'INSERT OR IGNORE INTO visibility_values VALUES (?, ?, ?, ?)';
        store.run(sql, slot, storedName(name, type), value, slotOf(kind, namespaceKey));
      }
    }
  }

  #removeSlot(slot: number): void {
    this.foundation.store.run('DELETE FROM visibility WHERE key = ?', slot);
    this.foundation.store.run('DELETE FROM visibility_values WHERE key = ?', slot);
  }

  #purge(namespaceKey: number): boolean {
    const rows = this.foundation.store.all<{ key: number }>(
      `SELECT key FROM visibility WHERE scope >= ? AND scope < ? LIMIT ${PURGED_PER_ROUND}`,
      slotOf(WORKFLOWS, namespaceKey),
      slotOf(WORKFLOWS, namespaceKey + 1),
    );
    for (const { key } of rows) this.#removeSlot(key);
    return rows.length > 0;
  }
}
