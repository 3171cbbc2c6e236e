import { describe } from 'vitest';
import {
  accept,
  command,
  failure,
  finish,
  payload,
  payloads,
  reject,
  respond,
  seconds,
  settled,
  timer,
} from '../../engine/support/script.js';
import { bothServers } from './harness.js';

const agree = bothServers({
  searchAttributes: { Customer: 'Keyword' },
  dynamicConfig: {
    'history.workflowIdReuseMinimalInterval': '0s',
    'limit.blobSize.error': 10_000,
    'limit.blobSize.warn': 5000,
  },
});
const large = payloads('x'.repeat(20_000));
const sticky = (s, timeout = 30) => ({
  stickyAttributes: { workerTaskQueue: stickyQueue(s), scheduleToStartTimeout: seconds(timeout) },
});
const stickyQueue = (s) => ({ name: `${s.id}-sticky`, kind: 2, normalName: s.id });
const quickRetry = { initialInterval: seconds(0.01), backoffCoefficient: 1 };

describe('starts', () => {
  agree('with every option', async (s) => {
    await s.start({
      workflowExecutionTimeout: seconds(1000),
      workflowTaskTimeout: seconds(500),
      retryPolicy: { maximumAttempts: 3 },
      memo: { fields: { note: payload('hello') } },
      header: { fields: { trace: payload(1) } },
      searchAttributes: { indexedFields: { Customer: payload('acme') } },
      priority: { priorityKey: 2 },
      userMetadata: { summary: payload('summary') },
    });
    await s.describe();
    await s.step([finish()], { workerVersionStamp: { buildId: 'one' }, sdkMetadata: { coreUsedFlags: [1] } });
    await s.describe();
    await s.history();
  });

  agree('with no options', async (s) => {
    await s.start({ workflowTaskTimeout: undefined });
    await s.describe();
    await s.history();
  });

  agree(
    'that are refused',
    async (s) => {
      for (const options of [
        { workflowId: '' },
        { workflowId: 'x'.repeat(1001) },
        { workflowType: {} },
        { taskQueue: {} },
        { namespace: 'missing' },
        { input: large },
        { cronSchedule: 'never' },
        { workflowRunTimeout: { seconds: -1 } },
        { retryPolicy: { backoffCoefficient: 0.5 } },
        { searchAttributes: { indexedFields: { Unknown: payload(1) } } },
        { workflowIdReusePolicy: 4, workflowIdConflictPolicy: 1 },
        { cronSchedule: '* * * * *', workflowStartDelay: seconds(1) },
      ]) {
        await s.start(options);
      }
    },
    { ignore: ['message'] },
  );

  agree('under each policy', async (s) => {
    const { runId } = await s.start({ requestId: 'first' });
    await s.start({ requestId: 'first' });
    await s.start();
    await s.start({ workflowIdConflictPolicy: 2 });
    await s.start({ workflowIdConflictPolicy: 2, requestId: 'joined', onConflictOptions: { attachRequestId: true } });
    await s.start({ requestId: 'joined' });
    await s.start({ workflowIdConflictPolicy: 3, requestId: 'second' });
    await s.history(runId);
    await s.step([finish()]);
    await s.start({ requestId: 'second' });
    await s.start({ workflowIdReusePolicy: 3 });
    await s.start({ workflowIdReusePolicy: 2 });
    await s.start({ workflowIdReusePolicy: 1 });
  });

  agree('eagerly', async (s) => {
    const { eagerWorkflowTask } = await s.start({ requestEagerExecution: true });
    const { activityTasks } = await s.complete(eagerWorkflowTask, [s.activity('a', { requestEagerExecution: true })]);
    await s.call('respondActivityTaskCompleted', { taskToken: activityTasks[0].taskToken, result: payloads(1) });
    await s.history();
  });

  agree('with a signal, and with a delay', async (s) => {
    const request = s.startRequest({ signalName: 'go', signalInput: payloads(1), workflowStartDelay: seconds(3) });
    await s.call('signalWithStartWorkflowExecution', request);
    await s.call('signalWithStartWorkflowExecution', { ...request, requestId: 'again' });
    await s.call('signalWithStartWorkflowExecution', { ...request, workflowIdConflictPolicy: 1 });
    await s.signal();
    await s.step([finish()]);
    await s.history();
  });

  agree('is not brought forward by an update that is rejected, but by one that is accepted', async (s) => {
    await s.start({ workflowStartDelay: seconds(3600) });
    for (const [updateId, messagesFor] of [
      ['first', (message) => [reject(message)]],
      ['second', (message) => [accept(message), respond('second')]],
    ]) {
      const update = await s.update(updateId);
      const task = await s.task();
      await s.complete(task, [], { messages: messagesFor(task.messages[0]) });
      await update.answer();
      await s.history();
    }
  });

  agree('with the id of an update that a closed run left unfinished', async (s) => {
    await s.start();
    await s.step([]);
    const left = await s.update('same', 2);
    const task = await s.task();
    await s.complete(task, [], { messages: [accept(task.messages[0])] });
    await left.answer();
    await s.terminate();
    const withStart = (workflowIdReusePolicy) => ({
      operations: [
        {
          startWorkflow: {
            namespace: s.namespace,
            ...s.startRequest({ workflowIdConflictPolicy: 2, workflowIdReusePolicy }),
          },
        },
        { updateWorkflow: { namespace: s.namespace, ...s.updateRequest('same') } },
      ],
    });
    await s.call('executeMultiOperation', withStart(3));
    const sent = settled(s.quietly('executeMultiOperation', withStart(1)));
    const first = await s.task();
    await s.complete(first, [], { messages: [accept(first.messages[0]), respond('same')] });
    s.note('executeMultiOperation', await sent);
  });

  agree('again, with the backoff that was asked for in the event', async (s) => {
    await s.start();
    await s.step([command('ContinueAsNewWorkflowExecution', { backoffStartInterval: seconds(0.001) })]);
    const [{ workflowExecutionStartedEventAttributes: started }] = await s.events();
    await s.history(started.continuedExecutionRunId);
  });

  agree('under a UUID of version 7, with a time of its own for each event', async (s) => {
    const { runId } = await s.start();
    await s.step([timer('a'), timer('b'), finish()]);
    const nanos = (await s.events()).map(
      ({ eventTime }) => BigInt(eventTime.seconds) * 10n ** 9n + BigInt(eventTime.nanos),
    );
    s.note('facts', { version: runId[14], isRising: nanos.every((time, at) => at === 0 || time > nanos[at - 1]) });
  });

  agree('an activity eagerly, though a worker polls its queue with the rate that stands for no limit', async (s) => {
    await s.start();
    await s.step([s.activity('a')]);
    const poll = { taskQueue: { name: `${s.id}-a` }, taskQueueMetadata: { maxTasksPerSecond: { value: 100_000 } } };
    await s.quietly('respondActivityTaskCompleted', {
      taskToken: (await s.quietly('pollActivityTaskQueue', poll)).taskToken,
    });
    await s.step([s.activity('a', { requestEagerExecution: true })]);
  });
});

describe('workflow tasks', () => {
  agree('buffer what arrives meanwhile, and refuse to close over it', async (s) => {
    await s.start();
    await s.step([s.activity('a'), timer('t', 0.01)]);
    const task = await s.task();
    await s.call('respondActivityTaskCompleted', { taskToken: (await s.activityTask('a')).taskToken });
    await s.signal('buffered');
    await s.complete(task, [finish()]);
    const retry = await s.task();
    await s.signal('while closing');
    await s.complete(task, [finish()]);
    await s.complete(retry, [finish()]);
    await s.signal('late');
    await s.cancel();
    await s.terminate();
    await s.history();
  });

  agree(
    'that fail repeatedly leave one failure',
    async (s) => {
      await s.start();
      for (let round = 0; round < 3; round++) await s.failTask(await s.task());
      await s.history();
      await s.describe();
      await s.call('queryWorkflow', { ...s.target(), query: { queryType: 'state' } });
      await s.step([timer('t')]);
      await s.signal();
      await s.failTask(await s.task());
      await s.signal();
      await s.step([finish()]);
      await s.history();
    },
    { ignore: ['startToCloseTimeout'] },
  );

  agree('time out', async (s) => {
    await s.start({ workflowTaskTimeout: seconds(2) });
    const task = await s.task();
    await s.until('WorkflowTaskTimedOut');
    await s.complete(task, [finish()]);
    await s.step([finish()]);
    await s.history();
  });

  agree('stick to a worker until it fails or is late', async (s) => {
    await s.start();
    const first = await s.task();
    const polled = s.task(stickyQueue(s));
    await s.quietly('respondWorkflowTaskCompleted', { taskToken: first.taskToken, ...sticky(s) });
    await new Promise((resolve) => setTimeout(resolve, 500));
    await s.quietly('signalWorkflowExecution', { ...s.target(), signalName: 'one' });
    await s.failTask(await polled);
    await s.step([], sticky(s, 1));
    await s.signal();
    await s.step([finish()]);
    await s.history();
  });

  agree('heartbeat, and come back inline', async (s) => {
    await s.start();
    const options = { forceCreateNewWorkflowTask: true, returnNewWorkflowTask: true, ...sticky(s) };
    const second = await s.step([], options);
    const marker = command('RecordMarker', { markerName: 'local', details: { result: payloads(1) } });
    const third = await s.complete(second.workflowTask, [marker], options);
    await s.complete(third.workflowTask, [finish()]);
    await s.history();
  });

  for (const [name, commandsOf] of Object.entries({
    'an activity without timeouts': (s) => [s.activity('a', { startToCloseTimeout: undefined })],
    'an activity id twice': (s) => [s.activity('a'), s.activity('a')],
    'a timer id twice': () => [timer('t'), timer('t')],
    'an unknown timer': () => [command('CancelTimer', { timerId: 'none' })],
    'an unknown activity': () => [command('RequestCancelActivityTask', { scheduledEventId: 99 })],
    'an unknown search attribute': () => [
      command('UpsertWorkflowSearchAttributes', { searchAttributes: { indexedFields: { Nope: payload(1) } } }),
    ],
    'a large input': (s) => [s.activity('a', { input: large })],
    'a large result': () => [command('CompleteWorkflowExecution', { result: large })],
    'a command after the end': () => [finish(), timer('t')],
  })) {
    agree(
      `fail on ${name}`,
      async (s) => {
        await s.start();
        await s.step(commandsOf(s));
        await s.history();
      },
      { ignore: ['message'] },
    );
  }

  agree('upsert memo and search attributes', async (s) => {
    await s.start({ memo: { fields: { a: payload(1), b: payload(2) } } });
    await s.step([
      command('ModifyWorkflowProperties', { upsertedMemo: { fields: { a: payload(null), c: payload(3) } } }),
      command('UpsertWorkflowSearchAttributes', { searchAttributes: { indexedFields: { Customer: payload('acme') } } }),
      command(
        'StartTimer',
        { timerId: 't', startToFireTimeout: seconds(99) },
        { userMetadata: { summary: payload('nap') } },
      ),
    ]);
    await s.describe();
    await s.history();
    await s.call('getWorkflowExecutionHistoryReverse', s.target());
  });
});

describe('activities', () => {
  agree('retry with their heartbeat details', async (s) => {
    await s.start({ workflowRunTimeout: seconds(1000), priority: { priorityKey: 1 } });
    await s.step([
      s.activity('a', { retryPolicy: { ...quickRetry, maximumAttempts: 3 }, heartbeatTimeout: seconds(500) }),
    ]);
    const first = await s.activityTask('a');
    await s.call('recordActivityTaskHeartbeat', { taskToken: first.taskToken, details: payloads(1) });
    await s.describe();
    await s.call('respondActivityTaskCanceled', { taskToken: first.taskToken });
    await s.call('respondActivityTaskFailed', { taskToken: first.taskToken, failure: failure('one') });
    const second = await s.activityTask('a');
    await s.call('respondActivityTaskCompleted', { taskToken: first.taskToken });
    await s.call('respondActivityTaskFailed', {
      taskToken: second.taskToken,
      failure: failure('two'),
      lastHeartbeatDetails: payloads(2),
    });
    await s.call('respondActivityTaskFailed', {
      taskToken: (await s.activityTask('a')).taskToken,
      failure: failure('three'),
    });
    await s.history();
  });

  for (const [name, options, takes] of [
    ['schedule-to-start', { scheduleToStartTimeout: seconds(1) }, 0],
    ['schedule-to-close while queued', { scheduleToCloseTimeout: seconds(1) }, 0],
    ['schedule-to-close while running', { scheduleToCloseTimeout: seconds(3) }, 1],
    ['start-to-close', { startToCloseTimeout: seconds(1), retryPolicy: { ...quickRetry, maximumAttempts: 2 } }, 2],
    [
      'heartbeat',
      { heartbeatTimeout: seconds(1), retryPolicy: { nonRetryableErrorTypes: ['TemporalTimeout:Heartbeat'] } },
      1,
    ],
    [
      'no room to retry',
      {
        startToCloseTimeout: seconds(1),
        scheduleToCloseTimeout: seconds(50),
        retryPolicy: { initialInterval: seconds(60) },
      },
      1,
    ],
  ]) {
    agree(`time out: ${name}`, async (s) => {
      await s.start();
      await s.step([s.activity('a', options)]);
      for (let taken = 0; taken < takes; taken++) await s.activityTask('a');
      await s.until('ActivityTaskTimedOut');
      await s.history();
    });
  }

  agree('are cancelled, and completed by id', async (s) => {
    await s.start();
    await s.step([s.activity('queued'), s.activity('running'), s.activity('byId')]);
    const { taskToken } = await s.activityTask('running');
    await s.signal();
    await s.step([5, 6].map((scheduledEventId) => command('RequestCancelActivityTask', { scheduledEventId })));
    await s.call('recordActivityTaskHeartbeatById', { ...s.target(), activityId: 'running' });
    await s.call('respondActivityTaskCanceled', { taskToken, details: payloads('stopped') });
    await s.call('respondActivityTaskFailedById', { ...s.target(), activityId: 'byId', failure: failure('early') });
    await s.call('respondActivityTaskCompletedById', { ...s.target(), activityId: 'byId', result: payloads(1) });
    await s.call('respondActivityTaskCompletedById', { ...s.target(), activityId: 'byId' });
    await s.history();
  });

  agree('fail for good on a large result', async (s) => {
    await s.start();
    await s.step([s.activity('a')]);
    await s.call('respondActivityTaskCompleted', { taskToken: (await s.activityTask('a')).taskToken, result: large });
    await s.history();
  });

  agree('are paused, reset and changed by an operator', async (s) => {
    await s.start();
    await s.step([s.activity('a', { retryPolicy: { initialInterval: seconds(1000) } })]);
    const target = { ...s.target(), id: 'a' };
    const { taskToken } = await s.activityTask('a');
    await s.call('pauseActivity', { ...target, reason: 'look' });
    await s.call('recordActivityTaskHeartbeat', { taskToken });
    await s.describe();
    await s.call('respondActivityTaskFailed', { taskToken, failure: failure('paused') });
    await s.call('unpauseActivity', target);
    await s.call('respondActivityTaskFailed', {
      taskToken: (await s.activityTask('a')).taskToken,
      failure: failure('again'),
    });
    await s.describe();
    const activityOptions = { retryPolicy: { maximumAttempts: 7 } };
    await s.call('updateActivityOptions', {
      ...target,
      activityOptions,
      updateMask: { paths: ['retry_policy.maximum_attempts'] },
    });
    await s.call('resetActivity', target);
    await s.call('respondActivityTaskCompleted', { taskToken: (await s.activityTask('a')).taskToken });
    await s.call('pauseActivity', target);
    await s.history();
  });
});

describe('queries and updates', () => {
  const query = (s, options) =>
    settled(s.quietly('queryWorkflow', { ...s.target(), query: { queryType: 'state' }, ...options }));

  agree('a query is a task of its own, also after the end', async (s) => {
    await s.start();
    await s.step([finish()]);
    for (const reply of [
      { completedType: 1, queryResult: payloads(42) },
      { completedType: 2, errorMessage: 'no such query' },
    ]) {
      const asked = query(s);
      await s.call('respondQueryTaskCompleted', { taskToken: (await s.task()).taskToken, ...reply });
      s.note('query', await asked);
    }
    s.note('rejected', await query(s, { queryRejectCondition: 2 }));
  });

  agree('a query of a run that never ran fails', async (s) => {
    await s.start();
    await s.terminate();
    s.note('query', await query(s));
  });

  agree('a rejected update leaves no trace', async (s) => {
    await s.start();
    await s.step();
    const rejected = await s.update('one');
    const task = await s.task();
    await s.complete(task, [], { messages: [reject(task.messages[0])] });
    await rejected.answer();
    const ignored = await s.update('two');
    await s.step();
    await ignored.answer();
    await s.history();
  });

  agree(
    'an accepted update is recorded once',
    async (s) => {
      await s.start();
      await s.step();
      const update = await s.update('one', 2);
      const task = await s.task();
      await s.signal();
      await s.complete(task, [], { messages: [accept(task.messages[0])] });
      await update.answer();
      const reference = command('ProtocolMessage', { messageId: 'one/Response' });
      await s.step([timer('before'), reference, finish()], { messages: [respond('one')] });
      await s.call('updateWorkflowExecution', s.updateRequest('one'));
      await s.call('pollWorkflowExecutionUpdate', {
        updateRef: { ...s.target(), updateId: 'one' },
        waitPolicy: { lifecycleStage: 3 },
      });
      await s.call('pollWorkflowExecutionUpdate', { updateRef: { ...s.target(), updateId: 'none' } });
      await s.call('updateWorkflowExecution', s.updateRequest('late'));
      await s.call('updateWorkflowExecution', s.updateRequest('early', 1));
      await s.history();
    },
    { ignore: ['identity'] },
  );

  agree('updates end with their workflow', async (s) => {
    await s.start();
    const accepted = await s.update('accepted');
    const task = await s.task();
    const waiting = await s.update('waiting');
    await s.complete(task, [command('ProtocolMessage', { messageId: 'accepted/Acceptance' }), finish()], {
      messages: [accept(task.messages[0])],
    });
    await accepted.answer();
    await waiting.answer();
    await s.history();
  });

  agree(
    'update-with-start',
    async (s) => {
      const send = (options, updateId) =>
        s.quietly('executeMultiOperation', {
          operations: [
            { startWorkflow: s.startRequest({ namespace: s.namespace, ...options }) },
            { updateWorkflow: { namespace: s.namespace, ...s.updateRequest(updateId) } },
          ],
        });
      const sent = settled(send({}, 'one'));
      const task = await s.task();
      await s.complete(task, [], { messages: [accept(task.messages[0]), respond('one')] });
      s.note('first', await sent);
      s.note('conflict', await settled(send({ workflowIdConflictPolicy: 1 }, 'two')));
      s.note('repeat', await settled(send({ workflowIdConflictPolicy: 2 }, 'one')));
      s.note('cron', await settled(send({ cronSchedule: '* * * * *' }, 'two')));
      await s.call('executeMultiOperation', { operations: [] });
      await s.history();
    },
    { ignore: ['link', 'firstExecutionRunId'] },
  );
});

describe('chains and relatives', () => {
  agree('continue-as-new', async (s) => {
    const { runId } = await s.start({ workflowExecutionTimeout: seconds(1000), memo: { fields: { a: payload(1) } } });
    await s.step([command('ContinueAsNewWorkflowExecution', { input: payloads('next') })]);
    await s.history(runId);
    await s.cancel({ firstExecutionRunId: runId });
    await s.step([command('CancelWorkflowExecution', { details: payloads('bye') })]);
    await s.history();
    await s.describe();
  });

  agree('a retry, until its attempts are used up', async (s) => {
    const { runId } = await s.start({ retryPolicy: { ...quickRetry, maximumAttempts: 2 } });
    await s.step([command('FailWorkflowExecution', { failure: failure('one') })]);
    await s.step([command('FailWorkflowExecution', { failure: failure('two') })]);
    await s.history(runId);
    await s.call('getWorkflowExecutionHistory', { ...s.target(runId), historyEventFilterType: 2 });
    await s.history();
  });

  agree(
    'cron',
    async (s) => {
      const { runId } = await s.start({ cronSchedule: '@every 2s' });
      await s.step([finish('first')]);
      await s.step([command('FailWorkflowExecution', { failure: failure('second') })]);
      await s.task();
      await s.terminate();
      await s.history(runId);
      await s.history();
    },
    { ignore: ['firstWorkflowTaskBackoff'] },
  );

  for (const [name, options] of Object.entries({
    'the run timeout': { workflowRunTimeout: seconds(2), workflowTaskTimeout: undefined },
    'the execution timeout': { workflowExecutionTimeout: seconds(2), retryPolicy: {} },
  })) {
    agree(name, async (s) => {
      await s.start(options);
      await s.step([timer('t')]);
      await s.until('WorkflowExecutionTimedOut');
      await s.history();
    });
  }

  agree('a child that continues and then fails', async (s) => {
    const child = s.other('child');
    await s.start({ priority: { priorityKey: 2 } });
    await s.step([s.child(child)]);
    await s.until('ChildWorkflowExecutionStarted');
    await s.describe();
    await child.step([command('ContinueAsNewWorkflowExecution')]);
    await child.step([command('FailWorkflowExecution', { failure: failure('child') })]);
    await s.until('ChildWorkflowExecutionFailed');
    await s.history();
    await child.describe();
  });

  agree('a child whose id is taken', async (s) => {
    const child = s.other('child');
    await child.start();
    await s.start();
    await s.step([s.child(child)]);
    await s.until('StartChildWorkflowExecutionFailed');
    await s.history();
  });

  for (const [parentClosePolicy, event] of [
    [1, 'WorkflowExecutionTerminated'],
    [3, 'WorkflowExecutionCancelRequested'],
  ]) {
    agree(`a closing parent causes ${event}`, async (s) => {
      const child = s.other('child');
      await s.start();
      await s.step([s.child(child, { parentClosePolicy })]);
      await child.step();
      await s.step([finish()]);
      await child.until(event);
      await child.history();
    });
  }

  agree('signals and cancellations between workflows', async (s) => {
    const peer = s.other('peer');
    await peer.start();
    await s.start();
    for (const workflowId of [peer.id, 'nobody']) {
      await s.step([
        command('SignalExternalWorkflowExecution', { execution: { workflowId }, signalName: 'hi', input: payloads(1) }),
      ]);
      await s.step([command('RequestCancelExternalWorkflowExecution', { workflowId, reason: 'stop' })]);
    }
    await s.task();
    await peer.history();
  });

  agree(
    'reset keeps signals and updates, and drops a cancellation',
    async (s) => {
      const { runId } = await s.start();
      await s.step([s.activity('a'), timer('t')]);
      await s.signal('before');
      await s.step();
      const update = await s.update('one');
      const task = await s.task();
      await s.complete(task, [], { messages: [accept(task.messages[0]), respond('one')] });
      await update.answer();
      await s.signal('after');
      await s.cancel();
      const request = { ...s.target(runId), reason: 'try again', requestId: 'reset' };
      for (const workflowTaskFinishEventId of [1, 6, 10])
        await s.call('resetWorkflowExecution', { ...request, workflowTaskFinishEventId });
      await s.history(runId);
      await s.task();
      await s.describe();
    },
    { ignore: ['message'] },
  );

  agree('pause, also while a task is running', async (s) => {
    await s.start();
    const request = { ...s.target(), reason: 'look' };
    await s.call('unpauseWorkflowExecution', request);
    await s.call('pauseWorkflowExecution', { ...request, requestId: 'one' });
    await s.call('pauseWorkflowExecution', { ...request, requestId: 'two' });
    await s.signal();
    await s.describe();
    await s.call('queryWorkflow', { ...s.target(), query: { queryType: 'state' } });
    await s.call('updateWorkflowExecution', s.updateRequest('one'));
    await s.call('unpauseWorkflowExecution', request);
    const task = await s.task();
    await s.call('pauseWorkflowExecution', { ...request, requestId: 'three' });
    await s.complete(task, [s.activity('a')]);
    await s.history();
    await s.call('unpauseWorkflowExecution', request);
    await s.activityTask('a');
    await s.history();
  });

  agree(
    "a run's own clock skips timers, up to a fast-forward's end",
    async (s) => {
      await s.start({
        timeSkippingConfig: { enabled: true, fastForwardConfig: { id: 'ff', duration: seconds(10_000) } },
      });
      await s.step([timer('short', 3600)]);
      const child = s.other('child');
      await s.step([timer('long', 86_400), s.child(child)]);
      await s.step();
      await child.step([timer('nap', 60)]);
      await child.step([finish()]);
      await s.step();
      await s.call('pollWorkflowExecutionTimeSkipping', { ...s.target(), fastForwardId: 'ff' });
      await s.history();
      await s.describe();
    },
    { ignore: ['initialSkippedDuration', 'currentSessionSkipCount', 'fastForwardInfo'] },
  );
});
