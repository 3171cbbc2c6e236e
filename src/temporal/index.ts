export { EngineError, hasStatus, noSuchWorkflow, notRunning, Status, unlessNotFound } from './errors.js';
export { awaitResult, closeEvent, earlierRunIds, isReset, nextRunId, type WorkflowResult } from './history.js';
export { cancelWorkflow, signalWorkflow, UPDATE_WAIT_SECONDS, updateWorkflow } from './idempotent.js';
export { countRuns, listRuns, pagesOfRuns } from './listing.js';
export { quoted, quotedList } from './query-literals.js';
export { IDENTITY, Namespace, overGrpc } from './namespace.js';
export {
  checkSameEngine,
  DATA_ID_ATTRIBUTES,
  type FoundNamespace,
  Namespaces,
  NamespaceSetupError,
  type NamespacesOptions,
} from './namespaces.js';
export { firstValue, fromPayload, toJson } from './payloads.js';
export { NOT_RUNNING, queryRun, queryRunning } from './query.js';
export { findRun, isOpen, type Run, RUN_STATUSES } from './runs.js';
export { RunWatcher } from './run-watcher.js';
export { signalOnce } from './signal.js';
export { AlreadyRunningError, startOnce } from './start.js';
export { readStream, streamLength } from './streams.js';
export { type Interest, LONGEST_LAG_MS, type RunFollower, type TenantParts } from './tenant-watch.js';
export { findUpdate, RUN_ENDED, sendUpdate, type UpdateOutcome, type UpdateReply } from './update.js';
