export type { ApiAccess, WorkflowRegistration } from './api-calls.js';
export { bookingKey } from './booking-key.js';
export { type RunningWorker, startWorker, type StartWorkerOptions } from './start-worker.js';
export { workflowTracingModule } from './tracing.js';
