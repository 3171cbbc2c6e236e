import { GitBranch } from 'lucide-preact';
import type { VNode } from 'preact';
import type { DeploymentView } from '../../../src/api/console/views.js';
import { Empty, Field } from '../../shared/parts.js';
import { get, post } from '../api.js';
import { Action, QuickAction } from '../ui/actions.js';
import { Meter, Status, Time } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import { LIVE_MS, Loaded, useLoad } from '../ui/load.js';
import { Table } from '../ui/table.js';

export function VersionsPage(): VNode {
  const deployments = useLoad(() => get('deployments', {}), [], LIVE_MS);
  return (
    <Page title="Versions" about="Which build of each worker deployment gets new workflows.">
      <Loaded from={deployments}>
        {(found) =>
          found.length > 0 ? (
            found.map((deployment) => <Deployment key={deployment.name} deployment={deployment} />)
          ) : (
            <Card>
              <Empty icon={GitBranch} title="No worker deployments">
                Start a worker with a deployment name and a build ID, and its versions appear here.
              </Empty>
            </Card>
          )
        }
      </Loaded>
    </Page>
  );
}

function Deployment({ deployment }: { deployment: DeploymentView }): VNode {
  const { name: deploymentName, currentBuildId, rampingBuildId } = deployment;
  const ramped = rampingBuildId ? deployment.rampPercentage : 0;
  const percentageOf = (buildId: string): number =>
    buildId === rampingBuildId ? ramped : buildId === currentBuildId ? 100 - ramped : 0;
  const ramp = async (buildId: string, percentage: number): Promise<string> => {
    await post('deployment/ramp', { deploymentName, buildId, percentage });
    return buildId ? `${buildId} gets ${percentage}% of new workflows.` : 'The ramp was ended.';
  };
  const makeCurrent = async (buildId: string): Promise<string> => {
    await post('deployment/current', { deploymentName, buildId });
    return `${buildId} is the current version.`;
  };
  const actionsOf = (buildId: string): VNode => (
    <>
      {buildId === rampingBuildId && <QuickAction label="End ramp" act={() => ramp('', 0)} />}
      <Action label="Ramp" title={`Ramp to ${buildId}`} act={({ text }) => ramp(buildId, Number(text('percentage')))}>
        <Field label="Percentage of new workflows">
          <input
            name="percentage"
            type="number"
            min={0}
            max={100}
            step="any"
            defaultValue={String(ramped || 10)}
            required
            autofocus
          />
        </Field>
      </Action>
      <Action label="Make current" title={`Make ${buildId} current?`} act={() => makeCurrent(buildId)}>
        <p>
          New workflows, and open ones that upgrade automatically, move to this version. Pinned ones stay where they
          are.
        </p>
      </Action>
    </>
  );
  return (
    <Card title={deploymentName}>
      <Table
        rows={deployment.versions}
        rowKey={(version) => version.buildId}
        columns={[
          { title: 'Build ID', cell: ({ buildId }) => buildId },
          { title: 'Status', cell: ({ status }) => <Status status={status} /> },
          {
            title: 'New workflows',
            cell: ({ buildId }) => (
              <Meter share={percentageOf(buildId) / 100} label={`${Number(percentageOf(buildId).toFixed(2))}%`} />
            ),
          },
          { title: 'First seen', cell: ({ createTime }) => <Time time={createTime} /> },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ buildId }) => buildId !== currentBuildId && actionsOf(buildId),
          },
        ]}
      />
    </Card>
  );
}
