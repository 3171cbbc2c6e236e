import { defineSignal, setHandler } from '@temporalio/workflow';
import { askOnce, defineScreen, field, setTriggers } from '../../dist/sdk/workflow/index.js';

const Approve = defineScreen()({ name: 'Approve', answer: { approved: field.yesNo() } });

export async function Waiting({ after }) {
  setHandler(defineSignal('Nudge'), () => {});
  await askOnce({ title: 'Approve', role: 'picker', priority: after.priority }, Approve, {});
}
setTriggers(Waiting, [
  { event: 'Open', kind: 'START' },
  { event: 'Nudge', kind: 'INTERMEDIATE', filter: 'after.n >= 0', correlation: 'after.target' },
]);

export async function Brief_Ping() {}
