import type { LoadRun, Plan, Sample } from '../../load/model.js';

const COLUMNS: Record<string, (sample: Sample) => number> = {
  seconds: ({ elapsedMs }) => Math.round(elapsedMs / 1000),
  started: ({ started }) => started,
  completed: ({ completed }) => completed,
  compensated: ({ compensated }) => compensated,
  backlog: ({ backlog }) => backlog,
  workers: ({ workers }) => workers,
  killed: ({ kills }) => kills,
};

export const PROGRESS_HEAD = Object.keys(COLUMNS).join('  ');

export function progressLine(sample: Sample): string {
  return Object.entries(COLUMNS)
    .map(([title, valueOf]) => String(valueOf(sample)).padStart(title.length))
    .join('  ');
}

export function describePlan(plan: Plan): string {
  const parts = [
    `${plan.count} orders at ${plan.rate} a second`,
    plan.failurePercent > 0 && `${plan.failurePercent}% of payments failing`,
    `workers ${plan.minWorkers}:${plan.maxWorkers}`,
    plan.killEverySeconds && `one killed every ${plan.killEverySeconds} s`,
  ];
  return `${plan.scenario}: ${parts.filter(Boolean).join(', ')}.`;
}

export function describeTally({ tally, samples, plan, wasStopped }: LoadRun): string {
  const last = samples.at(-1);
  if (!tally || !last) return 'There is no tally.';
  const { orders, completed, compensated, lost, doubled, charges, refunds, releases, repeatedCalls } = tally;
  const planned = wasStopped && orders < plan.count ? ` of ${plan.count} (stopped)` : '';
  return [
    `Orders:    ${orders}${planned}: ${completed} completed, ${compensated} compensated, ${lost} lost, ${doubled} doubled`,
    `Services:  ${charges} charged, ${refunds} refunded, ${releases} released; repeated calls ignored: ${repeatedCalls}`,
    `Workers:   ${last.peakWorkers} at most, ${last.kills} killed`,
    ...tally.faults.map(
      ({ workflowId, verdict, effects }) => `${workflowId} is ${verdict}: ${effects.join(', ') || 'nothing was done'}`,
    ),
  ].join('\n');
}
