export { type ApiAccess, registerWorkflows, type WorkflowRegistration } from './api-calls.js';
export { type RunningWorker, startWorker, type StartWorkerOptions } from './start-worker.js';
