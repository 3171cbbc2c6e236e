import { actOnTarget } from './batch/actions.js';
import { BATCH_RETENTION_ALARM, Batches } from './batch/batches.js';
import type { Foundation } from './foundation.js';
import { type FoundationOptions, openFoundation } from './open-foundation.js';
import { Matching } from './matching/matching.js';
import { Workers } from './matching/workers.js';
import { Endpoints } from './nexus/endpoints.js';
import { OperationRecords } from './nexus/operation-records.js';
import { OPERATION_RETENTION_ALARM, watchOperationAlarms } from './nexus/standalone-calls.js';
import { startNexusTasks } from './nexus/tasks.js';
import { startRunTasks } from './runs/dispatch.js';
import { runHost } from './runs/host.js';
import { Queries, startQueryTasks } from './runs/queries.js';
import { RETENTION_ALARM, watchRunAlarms } from './runs/run-alarms.js';
import { Runs } from './runs/runs.js';
import { Schedules } from './schedules/schedules.js';
import { scheduledWorkflows, watchScheduledRuns } from './schedules/workflows.js';
import { ACTIVITY_RETENTION_ALARM, watchStandaloneActivities } from './standalone/activities.js';
import { ACTIVITY_TABLE, type Standalone } from './standalone/state.js';
import { watchNamespacePurges } from './storage/purge.js';
import { StandaloneRecords } from './storage/standalone-records.js';
import { SkippingClock } from './time/skipping-clock.js';
import { Versioning } from './versioning/versioning.js';
import { Visibility } from './visibility/visibility.js';

/** The parts of one engine. */
export interface Context extends Foundation {
  readonly matching: Matching;
  readonly versioning: Versioning;
  readonly workers: Workers;
  readonly visibility: Visibility;
  readonly runs: Runs;
  readonly queries: Queries;
  readonly endpoints: Endpoints;
  readonly operations: OperationRecords;
  readonly activities: StandaloneRecords<Standalone>;
  readonly schedules: Schedules;
  readonly batches: Batches;
  /** The clock, if it is the one of tests. */
  readonly skippingClock?: SkippingClock;
}

/**
 * The test clock does not skip ahead for these housekeeping alarms. They ring when it passes their time for another
 * reason.
 */
const NOT_SKIPPED_TO = [RETENTION_ALARM, OPERATION_RETENTION_ALARM, ACTIVITY_RETENTION_ALARM, BATCH_RETENTION_ALARM];

/** Opens the data and connects the parts. Nothing happens by itself until `alarms.start()`. */
export function openContext(options: FoundationOptions): Context {
  const foundation = openFoundation(options);
  const { clock, store, alarms } = foundation;
  const skippingClock = clock instanceof SkippingClock ? clock : undefined;
  if (skippingClock)
    skippingClock.nextAlarmMs = () => (store.durable() ? undefined : alarms.earliestMs(NOT_SKIPPED_TO));
  const visibility = new Visibility(foundation);
  const matching = new Matching(foundation);
  const context: Context = {
    ...foundation,
    skippingClock,
    matching,
    versioning: new Versioning(foundation, matching),
    workers: new Workers(foundation),
    visibility,
    runs: new Runs(
      foundation,
      runHost(() => context),
    ),
    queries: new Queries(),
    endpoints: new Endpoints(store),
    operations: new OperationRecords(store),
    activities: new StandaloneRecords(store, ACTIVITY_TABLE),
    schedules: new Schedules(
      foundation,
      visibility,
      scheduledWorkflows(() => context),
    ),
    batches: new Batches(foundation, (request, target) => actOnTarget(context, request, target)),
  };
  watchRunAlarms(context);
  watchNamespacePurges(context);
  startRunTasks(context);
  startQueryTasks(context);
  startNexusTasks(context);
  watchOperationAlarms(context);
  watchStandaloneActivities(context);
  watchScheduledRuns(context);
  return context;
}

export function closeContext({ alarms, matching, store }: Context): void {
  store.commit();
  alarms.stop();
  matching.close();
  store.close();
}
