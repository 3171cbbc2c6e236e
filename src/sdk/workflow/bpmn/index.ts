// What the code from `waybill bpmn compile` imports. Everything here runs inside Temporal's workflow sandbox.
export type { ActivityOptions } from '@temporalio/workflow';
export {
  cancelCatch,
  compensationCatch,
  conditional,
  errorCatch,
  escalationCatch,
  message,
  signal,
  timer,
} from './catch-events.js';
export { compensationBoundary, compensationThrow, undoWith } from './compensation.js';
export { countTokens, inclusiveJoin, parallelJoin } from './joins.js';
export { forEach } from './multi-instance.js';
export { callProcess } from './other-runs.js';
export { eventSubProcess, type ProcessInput, type ProcessResult, runProcess, subProcess } from './process.js';
export type { Diagram } from './protocol.js';
export { interruptOn, whenever } from './supervise.js';
export { activitiesWith, answer, decision, question, selection, task } from './tasks.js';
export {
  cancelTransaction,
  escalationThrow,
  failAt,
  marker,
  messageFlow,
  messageThrow,
  noBranch,
  reach,
  signalThrow,
  startEventType,
  terminate,
} from './throw-events.js';
export { type TaskScreen, userTask } from './user-tasks.js';
export * from './values.js';
export { firstOf, inBackground, waitFor, withBoundary } from './waiting.js';
