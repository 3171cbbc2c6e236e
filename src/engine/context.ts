import { openFoundation, type Foundation, type FoundationOptions } from './foundation.js';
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
import { watchNamespacePurges } from './storage/purge.js';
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
  /** The clock, if it is the one of tests. */
  readonly skippingClock?: SkippingClock;
}

/** Housekeeping happens when its time is passed, and is no reason to skip ahead. */
const NOT_SKIPPED_TO = [RETENTION_ALARM, OPERATION_RETENTION_ALARM];

/** Opens the data and connects the parts. Nothing happens by itself until `alarms.start()`. */
export function openContext(options: FoundationOptions): Context {
  const foundation = openFoundation(options);
  const { clock, store, alarms } = foundation;
  const skippingClock = clock instanceof SkippingClock ? clock : undefined;
  if (skippingClock)
    skippingClock.nextAlarmMs = () => (store.durable() ? undefined : alarms.earliestMs(NOT_SKIPPED_TO));
  const matching = new Matching(foundation);
  const context: Context = {
    ...foundation,
    skippingClock,
    matching,
    versioning: new Versioning(foundation, matching),
    workers: new Workers(foundation),
    visibility: new Visibility(foundation),
    runs: new Runs(
      foundation,
      runHost(() => context),
    ),
    queries: new Queries(),
    endpoints: new Endpoints(store),
    operations: new OperationRecords(store),
  };
  watchRunAlarms(context);
  watchNamespacePurges(context);
  startRunTasks(context);
  startQueryTasks(context);
  startNexusTasks(context);
  watchOperationAlarms(context);
  return context;
}

export function closeContext({ alarms, matching, store }: Context): void {
  store.commit();
  alarms.stop();
  matching.close();
  store.close();
}
