import { BACKLOG_TABLES } from '../matching/backlog.js';
import { QUEUE_CONFIG_TABLES } from '../matching/queue-config.js';
import { SCHEDULE_TABLES } from '../schedules/record.js';
import { ALARM_TABLES } from '../time/alarms.js';
import { DEPLOYMENT_TABLES } from '../versioning/deployments.js';
import { RULE_TABLES } from '../versioning/rule-book.js';
import { VISIBILITY_TABLES } from '../visibility/columns.js';
import { NAMESPACE_TABLES } from './namespaces.js';

/** One entry for each format version. A released entry never changes; a change is a new entry. */
export const MIGRATIONS: readonly string[] = [
  [
    NAMESPACE_TABLES, //
    ALARM_TABLES,
    BACKLOG_TABLES,
    QUEUE_CONFIG_TABLES,
    DEPLOYMENT_TABLES,
    RULE_TABLES,
    VISIBILITY_TABLES,
    SCHEDULE_TABLES,
  ].join(''),
];
