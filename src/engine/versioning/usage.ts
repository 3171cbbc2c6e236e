// What stored runs say about a version. Runs are found by the search attributes that execution/versioning/versioning.ts
// keeps.
import type { Foundation } from '../foundation.js';
import { ValueType } from '../protocol/enums.js';
import { enums } from '../protocol/proto.js';
import { WORKFLOWS } from '../visibility/kinds.js';
import { sql } from '../visibility/query-sql.js';
import { allOf, compare, type Condition } from '../visibility/query.js';
import { rowsOf } from '../visibility/search-plan.js';
import { matchesSql } from '../visibility/search.js';
import { assignableBuilds, buildsLeadingTo, redirectedBuild, type Rules } from './rules.js';

const Reachability = enums.BuildIdTaskReachability;
const IS_OPEN = compare('CloseTime', 'IS NULL');

export function hasOpenPinnedRuns(foundation: Foundation, namespace: number, version: string): boolean {
  return hasRuns(foundation, namespace, IS_OPEN, withBuildIds('=', `pinned:${version}`));
}

/** Whether workers of a build can still get tasks from a queue. */
export function reachability(
  foundation: Foundation,
  namespace: number,
  queue: string,
  rules: Rules,
  buildId: string,
): enums.BuildIdTaskReachability {
  if (redirectedBuild(rules, buildId) !== buildId) return Reachability.BUILD_ID_TASK_REACHABILITY_UNREACHABLE;
  const builds = buildsLeadingTo(rules, buildId);
  const hasRunsOn = (prefix: string, state: Condition): boolean => {
    const parts = [withBuildIds('IN', ...builds.map((build) => (build ? `${prefix}:${build}` : 'unversioned')))];
    if (builds.includes('')) parts.push(withBuildIds('IS NULL'));
    return hasRuns(foundation, namespace, compare('TaskQueue', '=', queue), state, { kind: 'or', parts });
  };
  if (assignableBuilds(rules).some((build) => builds.includes(build)) || hasRunsOn('assigned', IS_OPEN)) {
    return Reachability.BUILD_ID_TASK_REACHABILITY_REACHABLE;
  }
  return hasRunsOn('versioned', { kind: 'not', part: IS_OPEN })
    ? Reachability.BUILD_ID_TASK_REACHABILITY_CLOSED_WORKFLOWS_ONLY
    : Reachability.BUILD_ID_TASK_REACHABILITY_UNREACHABLE;
}

function withBuildIds(operator: '=' | 'IN' | 'IS NULL', ...values: string[]): Condition {
  return { kind: 'comparison', name: 'BuildIds', type: ValueType.KEYWORD_LIST, operator, values };
}

function hasRuns(foundation: Foundation, namespaceKey: number, ...conditions: Condition[]): boolean {
  const namespace = foundation.namespaces.byKey(namespaceKey);
  if (!namespace) return false;
  const matches = matchesSql(foundation, { kind: WORKFLOWS, namespace, where: allOf(...conditions) });
  return rowsOf(foundation.store, sql`${matches} LIMIT 1`).length > 0;
}
