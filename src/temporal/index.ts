export { cancelRun, countRuns, listRuns, signalRun, startRun } from './executions.js';
export {
  EngineError,
  fromPayload,
  hasStatus,
  IDENTITY,
  type Namespace,
  Status,
  toPayloads,
  unlessNotFound,
} from './namespace.js';
export { DATA_ID_ATTRIBUTES, Namespaces, NamespaceSetupError } from './namespaces.js';
export { earlierRunIds, findRun, isOpen, pagesOfRuns, quoted, type Run, RUN_STATUSES } from './runs.js';
