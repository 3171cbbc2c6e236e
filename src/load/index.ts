export type { LoadWorkers } from './driver.js';
export { parsePlan } from './plan.js';
export { hasLoadRuns, listLoadRuns, startLoadRun, stopLoadRun } from './runs.js';
export { callService } from './services.js';
export { superviseLoad } from './supervisor.js';
