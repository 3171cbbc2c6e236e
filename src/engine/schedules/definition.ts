import { startOptions } from '../execution/lifecycle/start-options.js';
import { checkBlob, checkUserMetadata } from '../execution/sizes.js';
import type { World } from '../execution/transition.js';
import { optionalId } from '../protocol/checks.js';
import { ReusePolicy } from '../protocol/enums.js';
import { invalidArgument, unimplemented } from '../protocol/errors.js';
import type { enums, schedule } from '../protocol/proto.js';
import { duration, durationMs, int, timestampMs } from '../protocol/scalars.js';
import { Overlap } from './overlap.js';
import type { Definition } from './record.js';
import { canonicalSpec } from './spec.js';
import { END_OF_TIME_MS } from './calendar.js';
import { DAY_MS } from './time-zone.js';

const DEFAULT_CATCHUP_MS = 365 * DAY_MS;
const MIN_CATCHUP_MS = 10_000;
const MAX_NOTES_BYTES = 1000;
const MAX_BACKFILLS = 1000;

/** To the second, as it appears in a workflow's id. */
export function timeText(timeMs: number): string {
  return `${new Date(timeMs).toISOString().slice(0, 19)}Z`;
}

/** The action is checked now as its start will be, so that a mistake is told to the caller and not only to a log. */
export function checkedDefinition(world: World, given: schedule.ISchedule | null | undefined): Definition {
  const spec = canonicalSpec(given?.spec);
  const start = given?.action?.startWorkflow;
  if (!start) throw invalidArgument('Only StartWorkflow action is supported for schedules');
  if (start.cronSchedule) throw invalidArgument('Scheduled workflow must not contain CronSchedule');
  if (start.workflowIdReusePolicy && start.workflowIdReusePolicy !== ReusePolicy.ALLOW_DUPLICATE) {
    throw invalidArgument('Scheduled workflow must not contain WorkflowIDReusePolicy');
  }
  optionalId(`${start.workflowId}-${timeText(0)}`, 'WorkflowId');
  checkBlob(start.input, world.settings);
  checkUserMetadata(start.userMetadata, world.settings);
  const { searchAttributes, taskQueue } = startOptions(world, start);
  const { policies, state } = given;
  checkNotes(state?.notes);
  if (int(state?.remainingActions) < 0) throw invalidArgument('RemainingActions cannot be negative.');
  const catchupMs = Math.max(durationMs(policies?.catchupWindow) || DEFAULT_CATCHUP_MS, MIN_CATCHUP_MS);
  return {
    spec,
    action: { startWorkflow: { ...start, searchAttributes, taskQueue } },
    policies: {
      ...policies,
      overlapPolicy: checkedOverlap(policies?.overlapPolicy) || Overlap.SKIP,
      catchupWindow: duration(catchupMs),
    },
    state: state ?? {},
  };
}

export function checkPatch(patch: schedule.ISchedulePatch, unfinishedBackfills: number): void {
  const { triggerImmediately: trigger, pause, unpause, timeSkippingConfig } = patch;
  const backfills = patch.backfillRequest ?? [];
  if (timeSkippingConfig?.enabled) {
    throw unimplemented("A schedule has no clock of its own. Use the test server's time skipping.");
  }
  checkNotes(pause);
  checkNotes(unpause);
  for (const request of [trigger, ...backfills]) checkedOverlap(request?.overlapPolicy);
  const triggerMs = timestampMs(trigger?.scheduledTime);
  if (triggerMs < 0 || triggerMs >= END_OF_TIME_MS)
    throw invalidArgument('ScheduledTime must be between 1970 and 2100.');
  if (unfinishedBackfills + backfills.length > MAX_BACKFILLS) {
    throw invalidArgument(`A schedule can have at most ${MAX_BACKFILLS} unfinished backfills.`);
  }
}

function checkNotes(notes: string | null | undefined): void {
  if (Buffer.byteLength(notes ?? '') > MAX_NOTES_BYTES) throw invalidArgument('Schedule notes exceeds limit.');
}

function checkedOverlap(policy: enums.ScheduleOverlapPolicy | null | undefined): enums.ScheduleOverlapPolicy {
  if (policy && !Object.values(Overlap).includes(policy)) throw invalidArgument(`Unknown overlap policy: ${policy}.`);
  return policy ?? Overlap.UNSPECIFIED;
}
