import { it, onTestFinished } from 'vitest';
import { describeBehaviour } from '../durable/behaviour.js';
import { KILLS_TIMEOUT_MS, surviveKills } from '../durable/kills.js';
import { startRealTemporal } from '../support/temporal.js';

describeBehaviour(startRealTemporal);

it(
  'finishes through SIGKILL at random points, and repeats no recorded step',
  async () => {
    const server = await startRealTemporal();
    onTestFinished(server.close);
    await surviveKills(server.address);
  },
  KILLS_TIMEOUT_MS,
);
