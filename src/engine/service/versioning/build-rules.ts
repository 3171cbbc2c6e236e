import type { Context } from '../../context.js';
import { taskQueueName } from '../../protocol/checks.js';
import { QueueType } from '../../protocol/enums.js';
import { failedPrecondition, permissionDenied } from '../../protocol/errors.js';
import { payloadText } from '../../protocol/payloads.js';
import type { api } from '../../protocol/proto.js';
import { timestamp } from '../../protocol/scalars.js';
import { changedRules, type Rules } from '../../versioning/rules.js';
import { versionOf } from '../../versioning/version.js';

export function getWorkerVersioningRules(
  { namespaces, versioning }: Context,
  request: api.IGetWorkerVersioningRulesRequest,
): api.IGetWorkerVersioningRulesResponse {
  return rulesMessage(versioning.rules.of(namespaces.require(request.namespace).key, taskQueueName(request.taskQueue)));
}

export function updateWorkerVersioningRules(
  { namespaces, versioning, matching, clock }: Context,
  request: api.IUpdateWorkerVersioningRulesRequest,
): api.IUpdateWorkerVersioningRulesResponse {
  const namespace = namespaces.require(request.namespace).key;
  const name = taskQueueName(request.taskQueue);
  const before = versioning.rules.of(namespace, name);
  if (payloadText(request.conflictToken) !== String(before.revision)) {
    throw failedPrecondition(
      'The conflict token does not match: get the rules again, and send the token that they have.',
    );
  }
  const rules = changedRules(before, request, clock.nowMs(), (buildId) =>
    versioning.isPolled({ namespace, name, type: QueueType.WORKFLOW }, versionOf('', buildId)),
  );
  versioning.rules.save(namespace, name, rules);
  matching.reroute(namespace);
  return rulesMessage(rules);
}

/** The three calls about version sets. Temporal refuses them in the same way unless it is told otherwise. */
function refuseVersionSets(): never {
  throw permissionDenied('Version sets are not supported. Use Worker Deployments or build-id assignment rules.');
}

export {
  refuseVersionSets as getWorkerBuildIdCompatibility,
  refuseVersionSets as getWorkerTaskReachability,
  refuseVersionSets as updateWorkerBuildIdCompatibility,
};

function rulesMessage({ assignments, redirects, revision }: Rules): api.IGetWorkerVersioningRulesResponse {
  return {
    assignmentRules: assignments.map(({ buildId, percentage, createdMs }) => ({
      rule: { targetBuildId: buildId, percentageRamp: { rampPercentage: percentage } },
      createTime: timestamp(createdMs),
    })),
    compatibleRedirectRules: redirects.map(({ source, target, createdMs }) => ({
      rule: { sourceBuildId: source, targetBuildId: target },
      createTime: timestamp(createdMs),
    })),
    conflictToken: Buffer.from(String(revision)),
  };
}
