export { answerStep, userDataInput } from './answers.js';
export { claimWork, reassignWork, reassignWorkInput, releaseWork } from './claims.js';
export { dropClosedWork, syncWork, type TenantParts } from './reconcile.js';
export { reportWork, reportWorkInput, workKeyInput } from './reports.js';
export { openStep, queryStep } from './steps.js';
export type { Verdict } from './submission.js';
export { startWorkUpkeep } from './upkeep.js';
export { assignedWork, availableWork, openWorkListing } from './work-list.js';
export { NO_DUE_TIME, type Work, WORK_CHANNEL, type WorkNotice, workOf } from './work-rows.js';
