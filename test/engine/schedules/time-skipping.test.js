import { expect, onTestFinished, test } from 'vitest';
import { startEngine } from '../../../src/engine/index.js';
import { timestampMs } from '../../../src/engine/protocol/scalars.js';
import { finish, Script, seconds } from '../support/script.js';

const DAY_SECONDS = 86_400;

test("a daily schedule follows the test server's clock through a month", async () => {
  const engine = await startEngine({ port: false, timeSkipping: true });
  onTestFinished(() => engine.close());
  const script = new Script((method, request) => engine.call(method, request), 'daily');
  const schedule = { spec: { cronString: ['@daily'] }, action: { startWorkflow: script.startRequest() } };
  await script.quietly('createSchedule', { scheduleId: 'daily', requestId: 'one', schedule });

  const slept = engine.call('unlockTimeSkippingWithSleep', { duration: seconds(30 * DAY_SECONDS) });
  for (let day = 0; day < 30; day++) await script.step([finish()]);
  await slept;

  const { info } = await script.quietly('describeSchedule', { scheduleId: 'daily' });
  expect([info.actionCount.toNumber(), info.overlapSkipped.toNumber()]).toEqual([30, 0]);
  const [first, ...later] = info.recentActions.map(({ scheduleTime }) => timestampMs(scheduleTime) / 1000);
  expect(later).toEqual(later.map((_, day) => first + (day + 1) * DAY_SECONDS));
});
