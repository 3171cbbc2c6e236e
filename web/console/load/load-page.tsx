import { Gauge } from 'lucide-preact';
import type { VNode } from 'preact';
import type { LoadOverview, LoadRun } from '../../../src/load/model.js';
import { Empty } from '../../shared/parts.js';
import { href, useParameters } from '../router.js';
import { formatCount, Time } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import { LIVE_MS, Loaded, useLoad } from '../ui/load.js';
import { Table } from '../ui/table.js';
import { readOverview } from './api.js';
import { Progress } from './progress.js';
import { RunState, RunSummary } from './run-summary.js';
import { Scenarios, titleOf } from './scenarios.js';

export function LoadPage(): VNode {
  const overview = useLoad(readOverview, [], LIVE_MS / 3);
  return (
    <Page title="Load" about="Simulated orders on workers that scale and die. No real stock is touched.">
      <Loaded from={overview}>{(data) => <Runs {...data} />}</Loaded>
    </Page>
  );
}

function Runs({ canRun, runs }: LoadOverview): VNode {
  const { id } = useParameters();
  const shown = runs.find((run) => run.id === id) ?? runs[0];
  return (
    <>
      {canRun && runs.every(({ state }) => state === 'ENDED') && <Scenarios />}
      {shown ? (
        <>
          <RunSummary run={shown} canStop={canRun} />
          <Progress run={shown} />
        </>
      ) : (
        <Card>
          <Empty icon={Gauge} title="No scenario has been run">
            {canRun ? 'Start one here, or with waybill load.' : 'An administrator of the first tenant can start one.'}
          </Empty>
        </Card>
      )}
      {runs.length > 1 && <History runs={runs} />}
    </>
  );
}

function History({ runs }: { runs: LoadRun[] }): VNode {
  return (
    <Card title="Recent runs">
      <Table
        rows={runs}
        rowKey={({ id }) => id}
        columns={[
          { title: 'Result', cell: (run) => <RunState run={run} /> },
          { title: 'Scenario', cell: ({ id, plan }) => <a href={href('load', { id })}>{titleOf(plan.scenario)}</a> },
          { title: 'Started', cell: ({ startedAt }) => <Time time={startedAt} /> },
          { title: 'By', cell: ({ startedBy }) => startedBy },
          { title: 'Orders', kind: 'number', cell: ({ tally }) => tally && formatCount(tally.orders) },
        ]}
      />
    </Card>
  );
}
