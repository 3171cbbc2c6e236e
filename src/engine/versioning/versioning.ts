import type { Foundation } from '../foundation.js';
import type { Matching } from '../matching/matching.js';
import type { Poller, QueueAddress, Route, Router } from '../matching/task.js';
import { QueueType } from '../protocol/enums.js';
import { addQueue, findVersion, isActive, limitReached, type Deployment, type Version } from './deployment.js';
import { Deployments } from './deployments.js';
import { RuleStore } from './rule-store.js';
import { assignedBuild, redirectedBuild } from './rules.js';
import { hasOpenPinnedRuns } from './usage.js';
import { buildOf, claimedVersion, deploymentOf, isDeploymentVersion, UNVERSIONED, versionOf } from './version.js';

const MAX_DEPLOYMENTS = 100;
const MAX_VERSIONS_IN_DEPLOYMENT = 100;

/** Decides which version of workers gets each task, from Worker Deployments and, where they are silent, from rules. */
export class Versioning implements Router {
  readonly deployments: Deployments;
  readonly rules: RuleStore;

  constructor(
    private readonly foundation: Foundation,
    private readonly matching: Matching,
  ) {
    this.deployments = new Deployments(foundation);
    this.rules = new RuleStore(foundation);
    matching.router = this;
  }

  versionFor(queue: QueueAddress, { version, rampPoint, skipsRules }: Route): string {
    if (isDeploymentVersion(version)) {
      // An activity on a queue that the workflow's version does not serve follows that queue's own routing.
      if (queue.type !== QueueType.ACTIVITY || this.serves(version, queue)) return version;
    } else if (version) {
      return versionOf('', redirectedBuild(this.rules.of(queue.namespace, queue.name), buildOf(version)));
    }
    const target = this.targetFor(queue, rampPoint);
    if (target || skipsRules) return target;
    const rules = this.rules.of(queue.namespace, queue.name);
    return rules.revision === 0 ? UNVERSIONED : versionOf('', redirectedBuild(rules, assignedBuild(rules, rampPoint)));
  }

  /** The deployment version that a queue sends a workflow to, unless it is pinned. */
  targetFor(queue: QueueAddress, rampPoint: number): string {
    const { current, ramping, percentage } = this.deployments.routing(queue);
    return ramping !== undefined && rampPoint < percentage ? ramping : current;
  }

  revisionOf(queue: QueueAddress): number {
    return this.deployments.routing(queue).revision;
  }

  serves(version: string, queue: QueueAddress): boolean {
    return this.deployments.routing(queue).versions.has(version);
  }

  /** A worker's first poll of a queue creates its deployment and its version, and adds the queue to them. */
  admit(poller: Poller): string {
    const version = claimedVersion(poller);
    if (poller.isSticky || !isDeploymentVersion(version) || this.serves(version, poller.queue)) return version;
    const { namespace } = poller.queue;
    const name = deploymentOf(version);
    const deployment = this.deployments.find(namespace, name) ?? this.newDeployment(namespace, name, poller.identity);
    addQueue(findVersion(deployment, version) ?? this.addVersion(namespace, deployment, version), poller.queue);
    this.saveRouting(namespace, deployment);
    return version;
  }

  saveRouting(namespace: number, deployment: Deployment): void {
    this.deployments.save(namespace, deployment);
    this.matching.reroute(namespace);
  }

  /** Not stored until it is saved. */
  newDeployment(namespace: number, name: string, modifier: string, createRequestId?: string): Deployment {
    if (this.deployments.names(namespace).length >= MAX_DEPLOYMENTS) {
      throw limitReached(`reached maximum deployments in namespace (${MAX_DEPLOYMENTS})`);
    }
    const { clock, newId } = this.foundation;
    const routing = { current: UNVERSIONED, percentage: 0, revision: 0 };
    return { name, createdMs: clock.nowMs(), createRequestId, modifier, versions: [], token: newId(), ...routing };
  }

  /** A full deployment makes room by dropping its oldest version that nothing needs. */
  addVersion(namespace: number, deployment: Deployment, version: string, createRequestId?: string): Version {
    if (deployment.versions.length >= MAX_VERSIONS_IN_DEPLOYMENT) {
      const spare = deployment.versions.findIndex((old) => !this.whyKept(namespace, deployment, old));
      if (spare < 0) {
        throw limitReached(`cannot add version ${version}: all ${MAX_VERSIONS_IN_DEPLOYMENT} versions are in use`);
      }
      deployment.versions.splice(spare, 1);
    }
    const added = { version, createdMs: this.foundation.clock.nowMs(), createRequestId, queues: [] };
    deployment.versions.push(added);
    return added;
  }

  /** Why a version cannot be deleted, if it cannot. */
  whyKept(namespace: number, deployment: Deployment, version: Version, skipsDrainage = false): string | undefined {
    if (isActive(deployment, version.version)) return 'it is current or ramping';
    if (!skipsDrainage && this.isDraining(namespace, version)) return 'it is draining';
    const isPolled = version.queues.some((queue) => this.isPolled({ ...queue, namespace }, version.version));
    return isPolled ? 'it has active pollers' : undefined;
  }

  /**
   * For a version that is neither current nor ramping. A run becomes pinned only when its first task completes, so a
   * version that has just stopped getting new runs is given a while in which those tasks can end.
   */
  isDraining(namespace: number, { version, deactivatedMs = -Infinity }: Version): boolean {
    const { clock, settings } = this.foundation;
    if (clock.nowMs() < deactivatedMs + settings.drainageGraceMs) return true;
    return hasOpenPinnedRuns(this.foundation, namespace, version);
  }

  /** Whether a version has drained, or has been deleted. */
  isRetired(namespace: number, id: string): boolean {
    const deployment = this.deployments.find(namespace, deploymentOf(id));
    const version = findVersion(deployment, id);
    return !deployment || !version || !(isActive(deployment, id) || this.isDraining(namespace, version));
  }

  /**
   * Brings the drainage status of a deployment's versions up to date. Visibility is always current here, so this is
   * done on demand and needs no background job.
   */
  checkDrainage(namespace: number, deployment: Deployment, versions = deployment.versions): void {
    let isChanged = false;
    for (const version of versions.filter((candidate) => !isActive(deployment, candidate.version))) {
      const isDrained = !this.isDraining(namespace, version);
      if (isDrained === (version.drainage?.isDrained ?? true)) continue;
      version.drainage = { isDrained, changedMs: this.foundation.clock.nowMs() };
      isChanged = true;
    }
    if (isChanged) this.deployments.save(namespace, deployment);
  }

  isPolled(address: QueueAddress, version: string): boolean {
    const sightings = this.matching.queue(address).sightings();
    return sightings.some((sighting) => sighting.version === version);
  }
}
