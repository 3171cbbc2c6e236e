import { z } from 'zod';
import { enumName, toTime } from './plain-values.js';
import { name, route, type ConsoleCaller } from './route.js';
import type { DeploymentView } from './views.js';

const MAX_DEPLOYMENTS = 100;

const version = z.object({ deploymentName: name, buildId: name });
/** An empty build id ends the ramp. */
const ramp = version.extend({ buildId: z.string().max(1000), percentage: z.number().min(0).max(100) });

export const deploymentRoutes = [
  route('GET', 'deployments', z.object({}), listDeployments),
  route('POST', 'deployment/current', version, async ({ namespace, identity }, input) => {
    await namespace.call('setWorkerDeploymentCurrentVersion', { ...input, identity });
  }),
  route('POST', 'deployment/ramp', ramp, async ({ namespace, identity }, input) => {
    await namespace.call('setWorkerDeploymentRampingVersion', { ...input, identity });
  }),
];

async function listDeployments(caller: ConsoleCaller): Promise<DeploymentView[]> {
  const { namespace } = caller;
  const { workerDeployments } = await namespace.call('listWorkerDeployments', { pageSize: MAX_DEPLOYMENTS });
  return await Promise.all(workerDeployments.map((deployment) => describeDeployment(caller, deployment.name ?? '')));
}

async function describeDeployment({ namespace }: ConsoleCaller, deploymentName: string): Promise<DeploymentView> {
  const { workerDeploymentInfo: info } = await namespace.call('describeWorkerDeployment', { deploymentName });
  return {
    name: deploymentName,
    currentBuildId: info?.routingConfig?.currentDeploymentVersion?.buildId ?? null,
    rampingBuildId: info?.routingConfig?.rampingDeploymentVersion?.buildId ?? null,
    rampPercentage: info?.routingConfig?.rampingVersionPercentage ?? 0,
    versions: (info?.versionSummaries ?? []).map((summary) => ({
      buildId: summary.deploymentVersion?.buildId ?? '',
      status: enumName('WorkerDeploymentVersionStatus', summary.status),
      createTime: toTime(summary.createTime),
    })),
  };
}
