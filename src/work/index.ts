import { onRoleLoss } from '../access/index.js';
import { returnWorkOf } from './lost-roles.js';

export { answerStep, userDataInput } from './answers.js';
export { WorkChecker } from './checker.js';
export { claimWithStep, claimWork, reassignWork, reassignWorkInput, releaseWork } from './claims.js';
export { bindToEngine } from './engine-binding.js';
export { startWorkExpiry } from './expiry.js';
export { workFollower } from './follower.js';
export { requestRebuild, workListStatus, type WorkListStatus } from './rebuild.js';
export { syncWork } from './reconcile.js';
export { reportWork, reportWorkInput, workKeyInput } from './reports.js';
export { type StartableWork, startableWork, startWork, startWorkInput } from './start-work.js';
export { openStep } from './steps.js';
export type { Verdict } from './submission.js';
export { assignedWork, availableWork, maySee, openWorkListing, workToShow } from './work-list.js';
export { NO_DUE_TIME, type Work, WORK_CHANNEL, workEnded, type WorkNotice, workOf, workPassed } from './work-rows.js';

onRoleLoss(returnWorkOf);
