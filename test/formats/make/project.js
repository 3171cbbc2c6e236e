// Runs the project's workflows and durable functions: one of each to its end, and one part of the way.
import { requestByUpdate } from '../../../src/sdk/client/index.js';
import { eventually } from '../../support/processes.js';
import { answer, currentStep } from '../../system/support/calls.js';
import { answerCallback, TASK_QUEUE, work } from '../site.js';

/** Gives the values that the open runs hold. */
export async function runProject(system, client) {
  const { admin } = system;
  const start = (type, workflowId, args = [], taskQueue = TASK_QUEUE) =>
    client.workflow.start(type, { workflowId, args, taskQueue });
  const has = (handle, kind) =>
    eventually(async () => (await handle.fetchHistory()).events.some((event) => event[kind]));
  const held = {};

  for (const state of ['ended', 'open']) {
    const trip = await start('trip', `trip-${state}`);
    await eventually(async () => (await trip.describe()).runId !== trip.firstExecutionRunId);
    await has(trip, 'activityTaskCompletedEventAttributes');

    const account = await start('account', `account-${state}`);
    for (const cents of [1, 20, 300]) await requestByUpdate(account, 'deposit', cents);

    const handover = await start('Handover', `handover-${state}`, [{}]);
    await work(admin, handover.workflowId, 0);
    await handover.signal('Paid', {});

    const ship = await start(
      'ship',
      `ship-${state}`,
      [state === 'open' ? { days: 1 } : { milliseconds: 1 }],
      `${TASK_QUEUE}-durable`,
    );
    const told = await eventually(async () => {
      const { events } = await ship.fetchHistory();
      const [, second] = events.flatMap((event) => event.childWorkflowExecutionCompletedEventAttributes ?? []);
      return second && (await client.workflow.getHandle(second.workflowExecution.workflowId).result());
    });
    held.ship = JSON.parse(told.slice('label '.length));
    await has(ship, 'timerStartedEventAttributes');
    if (state === 'open') continue;

    await trip.cancel();
    await account.signal('close');
    await work(admin, handover.workflowId);
    await answerCallback(system, held.ship.callbackId, 'van');
    await Promise.all([trip.result().catch(() => {}), account.result(), handover.result(), ship.result()]);
  }

  const desk = await start('desk', 'desk');
  held.ticket = await requestByUpdate(desk, 'ticket', null, { id: 'first' });
  for (const id of ['second', 'third']) await requestByUpdate(desk, 'ticket', null, { id });

  await Promise.all(['a', 'b'].map(async (item) => (await start('sale', `sale-${item}`, [item])).result()));
  await has(await start('sale', 'sale-open', ['c']), 'timerStartedEventAttributes');
  await has(await start('nap', 'nap'), 'timerStartedEventAttributes');

  await start('interview', 'interview');
  await answer(admin, 'interview', await eventually(() => currentStep(admin, 'interview')), { word: 'before' });
  return held;
}
