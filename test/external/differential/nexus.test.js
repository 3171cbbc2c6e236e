import { command, failure, finish, payload, seconds } from '../../engine/support/script.js';
import { bothServers } from './harness.js';

const agree = bothServers({
  dynamicConfig: { 'system.refreshNexusEndpointsMinWait': '0s', 'nexusoperation.enableStandalone': true },
});
// Headers hold remaining times and each server's own tokens. Only the engine takes full failures from a cancel handler.
const options = { ignore: ['header', 'callbackHeader', 'capabilities'] };

/** Starts a workflow that calls an operation, and returns the handler's script and the request that it gets. */
async function called(s, attributes) {
  const handler = s.other('handler');
  const target = { worker: { namespace: s.namespace, taskQueue: handler.id } };
  await s.call('createNexusEndpoint', { spec: { name: s.id, target } });
  // Temporal's other services hear of a new endpoint a moment later.
  await new Promise((resolve) => setTimeout(resolve, 1500));
  await s.start();
  await s.step([
    command('ScheduleNexusOperation', {
      endpoint: s.id,
      service: 'shipping',
      operation: 'ship',
      input: payload(1),
      ...attributes,
    }),
  ]);
  const take = () => handler.poll('pollNexusTaskQueue', { name: handler.id });
  return { handler, take, task: await take() };
}

const answer = (s, { taskToken }, startOperation) =>
  s.call('respondNexusTaskCompleted', { taskToken, response: { startOperation } });
const refuse = (s, { taskToken }, type) =>
  s.call('respondNexusTaskFailed', { taskToken, failure: { message: 'no', nexusHandlerFailureInfo: { type } } });

const PACKED = {
  message: 'broken',
  metadata: { type: 'temporal.api.failure.v1.Failure' },
  details: Buffer.from(
    JSON.stringify({ applicationFailureInfo: { type: 'OutOfStock', nonRetryable: true }, cause: { message: 'why' } }),
  ),
};

/** Answers with a workflow that reports its end through the request's callback. */
async function back(handler, task) {
  const { callback: url, callbackHeader: header } = task.request.startOperation;
  await handler.start({ completionCallbacks: [{ nexus: { url, header } }] });
  await answer(handler, task, { asyncSuccess: { operationToken: 'token' } });
}

agree(
  'an operation that succeeds after a retry',
  async (s) => {
    const { task, take } = await called(s);
    await refuse(s, task, 'UNAVAILABLE');
    await answer(s, await take(), { syncSuccess: { payload: payload(2) } });
    await s.until('NexusOperationCompleted');
    await s.history();
  },
  options,
);

for (const [name, act] of Object.entries({
  'a final handler error': (s, task) => refuse(s, task, 'BAD_REQUEST'),
  'a failure in the older form': (s, task) =>
    answer(s, task, { operationError: { operationState: 'failed', failure: PACKED } }),
  'a failure in the older form, of an unknown kind': (s, task) =>
    answer(s, task, {
      operationError: { operationState: 'failed', failure: { ...PACKED, metadata: { type: 'other' } } },
    }),
  'a handler error in the older form': (s, { taskToken }) =>
    s.call('respondNexusTaskFailed', { taskToken, error: { errorType: 'BAD_REQUEST', failure: PACKED } }),
  'a failure': (s, task) => answer(s, task, { failure: failure('broken') }),
})) {
  agree(
    `an operation that ends in ${name}`,
    async (s) => {
      await act(s, (await called(s)).task);
      await s.until('NexusOperationFailed');
      await s.history();
    },
    options,
  );
}

for (const [event, end] of Object.entries({
  NexusOperationCompleted: (handler) => handler.step([finish()]),
  NexusOperationFailed: (handler) => handler.terminate(),
})) {
  agree(
    `a workflow behind an operation causes ${event}`,
    async (s) => {
      const { handler, task } = await called(s);
      await back(handler, task);
      await s.until('NexusOperationStarted');
      await s.describe();
      await end(handler);
      await s.until(event);
      await s.history();
    },
    options,
  );
}

agree(
  'an operation is cancelled',
  async (s) => {
    const { handler, task, take } = await called(s);
    await back(handler, task);
    await s.step([command('RequestCancelNexusOperation', { scheduledEventId: 5 })]);
    await s.call('respondNexusTaskCompleted', {
      taskToken: (await take()).taskToken,
      response: { cancelOperation: {} },
    });
    await s.until('NexusOperationCancelRequestCompleted');
    await handler.step([command('CancelWorkflowExecution')]);
    await s.until('NexusOperationCanceled');
    await s.history();
  },
  options,
);

agree(
  'an operation times out',
  async (s) => {
    const { handler, task } = await called(s, { startToCloseTimeout: seconds(1) });
    await back(handler, task);
    await s.until('NexusOperationTimedOut');
    await s.history();
  },
  options,
);

agree(
  'endpoints are checked, changed and deleted',
  async (s) => {
    const spec = { name: s.id, target: { worker: { namespace: s.namespace, taskQueue: 'one' } } };
    const {
      endpoint: { id },
    } = await s.call('createNexusEndpoint', { spec });
    for (const bad of [
      {},
      { name: 'no spaces' },
      { name: 'other', target: { worker: { namespace: 'missing', taskQueue: 'one' } } },
    ]) {
      await s.call('createNexusEndpoint', { spec: { ...spec, ...bad } });
    }
    for (const version of [7, 1])
      await s.call('updateNexusEndpoint', { id, version, spec: { ...spec, description: payload('text') } });
    await s.call('listNexusEndpoints', { name: s.id });
    await s.call('deleteNexusEndpoint', { id, version: 2 });
    await s.call('getNexusEndpoint', { id });
    await s.start();
    await s.step([command('ScheduleNexusOperation', { endpoint: 'missing', service: 'shipping', operation: 'ship' })]);
  },
  { ignore: ['message', 'createdTime'] },
);
