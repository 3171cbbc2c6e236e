import { BATCH_TABLES } from '../batch/batches.js';
import { BACKLOG_TABLES } from '../matching/backlog.js';
import { QUEUE_CONFIG_TABLES } from '../matching/queue-config.js';
import { SCHEDULE_TABLES } from '../schedules/record.js';
import { ENDPOINT_TABLES } from '../nexus/endpoints.js';
import { OPERATION_TABLES } from '../nexus/operation-records.js';
import { STANDALONE_ACTIVITY_TABLES } from '../standalone/state.js';
import { ALARM_TABLES } from '../time/alarms.js';
import { DEPLOYMENT_TABLES } from '../versioning/deployments.js';
import { RULE_TABLES } from '../versioning/rule-store.js';
import { VISIBILITY_TABLES } from '../visibility/columns.js';
import { COUNT_TABLES } from '../visibility/counts.js';
import { HISTORY_TABLES } from './histories.js';
import { NAMESPACE_TABLES } from './namespaces.js';
import { RUN_TABLES } from './run-rows.js';

/** One entry for each format version. A released entry never changes; a change is a new entry. */
export const MIGRATIONS: readonly string[] = [
  [
    NAMESPACE_TABLES, //
    ALARM_TABLES,
    RUN_TABLES,
    HISTORY_TABLES,
    ENDPOINT_TABLES,
    OPERATION_TABLES,
    BACKLOG_TABLES,
    QUEUE_CONFIG_TABLES,
    DEPLOYMENT_TABLES,
    RULE_TABLES,
    VISIBILITY_TABLES,
    COUNT_TABLES,
    SCHEDULE_TABLES,
    BATCH_TABLES,
    STANDALONE_ACTIVITY_TABLES,
  ].join(''),
];
