import { ValueType } from '../protocol/enums.js';
import type { enums } from '../protocol/proto.js';

/** The `close_ms` of what is still open. It lies after every real time, so that one index lists the open ones first. */
export const OPEN_MS = 9e15;

/** Statuses up to this one (running, completed) are the usual ones, and are left out of the status index. */
export const LAST_USUAL_STATUS = 2;

export const VISIBILITY_TABLES = `
  CREATE TABLE visibility (
    key INTEGER PRIMARY KEY, scope INTEGER NOT NULL,
    id TEXT NOT NULL, run_id TEXT, type TEXT, task_queue TEXT, status INTEGER NOT NULL,
    start_ms REAL NOT NULL, execution_ms REAL, close_ms REAL NOT NULL, close_order INTEGER, duration_ms REAL,
    history_length INTEGER, history_bytes INTEGER, transitions INTEGER,
    parent_id TEXT, parent_run_id TEXT, root_id TEXT, root_run_id TEXT, division TEXT,
    attributes BLOB, info BLOB NOT NULL
  );
  CREATE INDEX visibility_by_time ON visibility (scope, close_ms, start_ms, key, status, division);
  CREATE INDEX visibility_by_type ON visibility (scope, type, close_ms, start_ms);
  CREATE INDEX visibility_by_id ON visibility (scope, id);
  CREATE INDEX visibility_by_status ON visibility (scope, status, close_ms, start_ms) WHERE status > ${LAST_USUAL_STATUS};
  CREATE INDEX visibility_by_parent ON visibility (scope, parent_id) WHERE parent_id IS NOT NULL;
  CREATE TABLE visibility_values (
    key INTEGER NOT NULL, attribute TEXT NOT NULL, value NOT NULL, scope INTEGER NOT NULL,
    PRIMARY KEY (key, attribute, value)
  ) WITHOUT ROWID;
  CREATE INDEX visibility_by_value ON visibility_values (scope, attribute, value);
`;

export interface Column {
  readonly sql: string;
  readonly type: enums.IndexedValueType;
}

const { DATETIME, INT, KEYWORD } = ValueType;

/** The search attributes that every run has. All others are rows of `visibility_values`. */
export const COLUMNS: ReadonlyMap<string, Column> = new Map([
  ['WorkflowId', { sql: 'id', type: KEYWORD }],
  ['RunId', { sql: 'run_id', type: KEYWORD }],
  ['WorkflowType', { sql: 'type', type: KEYWORD }],
  ['TaskQueue', { sql: 'task_queue', type: KEYWORD }],
  ['ExecutionStatus', { sql: 'status', type: KEYWORD }],
  ['StartTime', { sql: 'start_ms', type: DATETIME }],
  ['ExecutionTime', { sql: 'execution_ms', type: DATETIME }],
  ['CloseTime', { sql: 'close_ms', type: DATETIME }],
  ['ExecutionDuration', { sql: 'duration_ms', type: INT }],
  ['HistoryLength', { sql: 'history_length', type: INT }],
  ['HistorySizeBytes', { sql: 'history_bytes', type: INT }],
  ['StateTransitionCount', { sql: 'transitions', type: INT }],
  ['ParentWorkflowId', { sql: 'parent_id', type: KEYWORD }],
  ['ParentRunId', { sql: 'parent_run_id', type: KEYWORD }],
  ['RootWorkflowId', { sql: 'root_id', type: KEYWORD }],
  ['RootRunId', { sql: 'root_run_id', type: KEYWORD }],
]);

/** The type is part of the stored name, so that old values stay out of an attribute that is defined again. */
export function storedName(name: string, type: enums.IndexedValueType): string {
  return `${type}:${name}`;
}
