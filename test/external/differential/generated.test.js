import { walk } from '../../engine/support/walk.js';
import { bothServers } from './harness.js';

const agree = bothServers({ dynamicConfig: { 'history.workflowIdReuseMinimalInterval': '0s' } });
const seeds = Number(process.env.WAYBILL_SEEDS ?? 25);

const LATE_POLL = {
  reason: "Temporal timed out an update's workflow task, which it does when no poll takes it within five seconds.",
  showsIn: (notes) => JSON.stringify(notes).includes('TIMEOUT_TYPE_SCHEDULE_TO_START'),
};

for (let seed = 1; seed <= seeds; seed++) {
  // Temporal loses the worker's identity when a speculative task becomes an ordinary one.
  agree(`the walk from seed ${seed}`, (s) => walk(s, seed, 40), { ignore: ['identity'], upsetBy: LATE_POLL });
}
