import { walk } from '../../engine/support/walk.js';
import { bothServers } from './harness.js';

const agree = bothServers({ dynamicConfig: { 'history.workflowIdReuseMinimalInterval': '0s' } });
const seeds = Number(process.env.WAYBILL_SEEDS ?? 25);

for (let seed = 1; seed <= seeds; seed++) {
  // Temporal loses the worker's identity when a speculative task becomes an ordinary one.
  agree(`the walk from seed ${seed}`, (s) => walk(s, seed, 40), { ignore: ['identity'] });
}
