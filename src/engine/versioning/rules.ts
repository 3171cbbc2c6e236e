// A task queue's build-id rules, and the changes that can be made to them. The empty build id stands for unversioned.
import { alreadyExists, failedPrecondition, invalidArgument, notFound } from '../protocol/errors.js';
import type { api, taskqueue } from '../protocol/proto.js';
import { checkedRuleBuildId } from './version.js';

const MAX_ASSIGNMENTS = 100;
const MAX_REDIRECTS = 500;
const MAX_UPSTREAM_BUILDS = 50;
const FULL = 100;

interface Assignment {
  readonly buildId: string;
  readonly percentage: number;
  readonly createdMs: number;
}

interface Redirect {
  readonly source: string;
  readonly target: string;
  readonly createdMs: number;
}

export interface Rules {
  readonly revision: number;
  /** The first rule that matches a run decides its build. */
  readonly assignments: readonly Assignment[];
  readonly redirects: readonly Redirect[];
  /** Some earlier rule was fully ramped, so the unversioned workers may be gone. */
  readonly hadFullRule?: boolean;
}

export const NO_RULES: Rules = { revision: 0, assignments: [], redirects: [] };

export function assignedBuild({ assignments }: Rules, rampPoint: number): string {
  return assignments.find(({ percentage }) => rampPoint < percentage)?.buildId ?? '';
}

/** Where the chain of redirects from `buildId` ends. */
export function redirectedBuild(rules: Rules, buildId: string): string {
  const redirect = rules.redirects.find(({ source }) => source === buildId);
  return redirect ? redirectedBuild(rules, redirect.target) : buildId;
}

/** `buildId`, and every build that is redirected to it. */
export function buildsLeadingTo(rules: Rules, buildId: string): string[] {
  const sources = rules.redirects.filter(({ target }) => target === buildId);
  return [buildId, ...sources.flatMap(({ source }) => buildsLeadingTo(rules, source))];
}

/** The builds that new runs can be assigned to. The last takes all that the others leave. */
export function assignableBuilds({ assignments }: Rules): string[] {
  const builds = [...assignments.map(({ buildId }) => buildId), ''];
  const last = assignments.findIndex(isFull);
  return last < 0 ? builds : builds.slice(0, last + 1);
}

/** Throws if the change is not allowed. `isPolling` tells whether workers of a build are about. */
export function changedRules(
  rules: Rules,
  request: api.IUpdateWorkerVersioningRulesRequest,
  nowMs: number,
  isPolling: (buildId: string) => boolean,
): Rules {
  const assignments = changedAssignments(rules, request, nowMs, isPolling);
  const redirects = changedRedirects(rules, request, nowMs);
  if (!assignments && !redirects) throw invalidArgument('The request names no change to the rules.');
  const changed = {
    revision: rules.revision + 1,
    assignments: assignments ?? rules.assignments,
    redirects: redirects ?? rules.redirects,
    hadFullRule: rules.hadFullRule || rules.assignments.some(isFull),
  };
  checkWhole(changed);
  return changed;
}

function isFull({ percentage }: Assignment): boolean {
  return percentage === FULL;
}

function changedAssignments(
  { assignments: rules, hadFullRule }: Rules,
  request: api.IUpdateWorkerVersioningRulesRequest,
  nowMs: number,
  isPolling: (buildId: string) => boolean,
): Assignment[] | undefined {
  const { insertAssignmentRule: insert, replaceAssignmentRule: replace, commitBuildId: commit } = request;
  if (insert) {
    if ((insert.ruleIndex ?? 0) < 0) throw invalidArgument('rule index cannot be negative');
    return rules.toSpliced(insert.ruleIndex ?? 0, 0, checkedAssignment(insert.rule, nowMs));
  }
  if (commit) {
    const rule = checkedAssignment({ targetBuildId: commit.targetBuildId }, nowMs);
    if (!commit.force && !isPolling(rule.buildId)) {
      throw failedPrecondition(`no worker with build ID '${rule.buildId}' is polling; use force=true to commit anyway`);
    }
    return [...rules.filter((other) => other.buildId !== rule.buildId && !isFull(other)), rule];
  }
  const change = replace ?? request.deleteAssignmentRule;
  if (!change) return undefined;
  const replacement = replace ? [checkedAssignment(replace.rule, nowMs)] : [];
  const index = change.ruleIndex ?? 0;
  if (!rules[index]) {
    throw invalidArgument(`rule index ${index} is out of bounds for assignment rule list of length ${rules.length}`);
  }
  const changed = rules.toSpliced(index, 1, ...replacement);
  if (change.force || changed.some(isFull) || !(hadFullRule || rules.some(isFull))) return changed;
  throw failedPrecondition(
    'at least one fully-ramped assignment rule must remain; use force=true to send new runs to unversioned workers',
  );
}

function checkedAssignment(rule: taskqueue.IBuildIdAssignmentRule | null | undefined, createdMs: number): Assignment {
  if (!rule) throw invalidArgument('The assignment rule is not set on request.');
  const percentage = rule.percentageRamp ? (rule.percentageRamp.rampPercentage ?? 0) : FULL;
  if (!(percentage >= 0 && percentage <= FULL)) throw invalidArgument('ramp percentage must be in range [0, 100]');
  return { buildId: checkedRuleBuildId(rule.targetBuildId), percentage, createdMs };
}

function changedRedirects(
  rules: Rules,
  request: api.IUpdateWorkerVersioningRulesRequest,
  createdMs: number,
): Redirect[] | undefined {
  const { addCompatibleRedirectRule: add, deleteCompatibleRedirectRule: removal } = request;
  const change = add ?? request.replaceCompatibleRedirectRule;
  if (!change && !removal) return undefined;
  const source = checkedRuleBuildId((change?.rule ?? removal)?.sourceBuildId);
  const target = checkedRuleBuildId(change?.rule?.targetBuildId);
  if (change && !target) throw invalidArgument('the unversioned build ID cannot be the target of a redirect rule');
  const existing = rules.redirects.find((rule) => rule.source === source);
  if (add && existing) throw alreadyExists(`source ${source} already redirects to target ${existing.target}`);
  if (!add && !existing) throw notFound(`no redirect rule found with source ID ${source}`);
  const others = rules.redirects.filter((rule) => rule !== existing);
  if (!change) return others;
  if (redirectedBuild({ ...rules, redirects: others }, target) === source) {
    throw failedPrecondition(`redirecting ${source} to ${target} would make a cycle`);
  }
  return [{ source, target, createdMs }, ...others];
}

function checkWhole(rules: Rules): void {
  const { assignments, redirects } = rules;
  const ramped = assignments.find((rule) => !isFull(rule) && redirects.some(({ source }) => source === rule.buildId));
  if (ramped) {
    throw failedPrecondition(
      `build ID ${ramped.buildId} cannot be both partly ramped and the source of a redirect rule`,
    );
  }
  const newest = redirects[0];
  const upstream = newest ? buildsLeadingTo(rules, redirectedBuild(rules, newest.target)).length - 1 : 0;
  for (const [count, limit, what] of [
    [assignments.length, MAX_ASSIGNMENTS, 'assignment rules'],
    [redirects.length, MAX_REDIRECTS, 'redirect rules'],
    [upstream, MAX_UPSTREAM_BUILDS, 'build IDs that redirect to one build ID'],
  ] as const) {
    if (count > limit) throw failedPrecondition(`a task queue has at most ${limit} ${what}`);
  }
}
