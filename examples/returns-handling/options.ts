import type { ActivityOptions } from 'waybill/bpmn/runtime';
import type { Activities } from './generated/types.js';

/** With TRY_CANCEL, an interrupting event does not wait for the activity to stop. */
export const activityOptions: ActivityOptions = { startToCloseTimeout: '1 minute', cancellationType: 'TRY_CANCEL' };

/** What differs for single activities, such as a longer timeout or fewer attempts. */
export const optionsByActivity: { [Name in keyof Activities]?: ActivityOptions } = {};
