import { Square } from 'lucide-preact';
import type { VNode } from 'preact';
import { hasPassed, type LoadRun, type Tally } from '../../../src/load/model.js';
import { Badge, Notice } from '../../shared/parts.js';
import { runHref } from '../router.js';
import { QuickAction } from '../ui/actions.js';
import { formatCount, plural, Time } from '../ui/format.js';
import { Card, Facts } from '../ui/layout.js';
import { Table } from '../ui/table.js';
import { stopRun } from './api.js';
import { titleOf } from './scenarios.js';

const OPEN_STATES = { PLACING: 'Placing orders', FINISHING: 'Finishing orders', SHRINKING: 'Workers shrinking' };

export function RunState({ run }: { run: LoadRun }): VNode {
  if (run.state !== 'ENDED') return <Badge tone="info">{OPEN_STATES[run.state]}</Badge>;
  if (!hasPassed(run)) return <Badge tone="bad">Failed</Badge>;
  return <Badge tone="good">{run.wasStopped ? 'Stopped' : 'Passed'}</Badge>;
}

export function RunSummary({ run, canStop }: { run: LoadRun; canStop: boolean }): VNode {
  const { plan, tally, problem } = run;
  const stop = (): Promise<string> => stopRun(run).then(() => 'The scenario ends once its open orders are done.');
  const actions = (
    <>
      <RunState run={run} />
      {canStop && run.state !== 'ENDED' && !run.wasStopped && <QuickAction label="Stop" icon={Square} act={stop} />}
    </>
  );
  return (
    <Card title={`${titleOf(plan.scenario)} scenario`} actions={actions}>
      <Facts
        facts={{
          Orders: `${formatCount(plan.count)} at ${plan.rate} a second`,
          'Failing payments': `${plan.failurePercent}%`,
          Workers: `${plan.minWorkers} to ${plan.maxWorkers}`,
          'One killed': plan.killEverySeconds && `every ${plan.killEverySeconds} s`,
          Started: <Time time={run.startedAt} />,
          By: run.startedBy,
        }}
      />
      {problem && <Notice tone={tally ? 'bad' : 'warn'}>{problem}</Notice>}
      {tally && <FinalTally tally={tally} />}
    </Card>
  );
}

function FinalTally({ tally }: { tally: Tally }): VNode {
  const { orders, completed, compensated, lost, doubled, charges, refunds, releases, repeatedCalls, faults } = tally;
  const isSound = lost + doubled === 0;
  return (
    <>
      <Notice
        tone={isSound ? 'good' : 'bad'}
        title={isSound ? 'No order was lost or doubled' : `${formatCount(lost)} lost, ${formatCount(doubled)} doubled`}
      >
        Of {plural(orders, 'order')}, {formatCount(completed)} completed and {formatCount(compensated)} compensated. The
        services recorded {plural(charges, 'charge')}, {plural(refunds, 'refund')} and {plural(releases, 'release')},
        and ignored {plural(repeatedCalls, 'repeated call')}.
      </Notice>
      {faults.length > 0 && (
        <Table
          rows={faults}
          columns={[
            { title: 'Order', cell: ({ workflowId }) => <a href={runHref({ workflowId })}>{workflowId}</a> },
            { title: 'Verdict', cell: ({ verdict }) => <Badge tone="bad">{verdict}</Badge> },
            { title: 'What the services did', cell: ({ effects }) => effects.join(', ') || 'Nothing' },
          ]}
        />
      )}
    </>
  );
}
