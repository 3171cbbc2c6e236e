// Leaves each kind of thing pending in the engine, by bare RPCs on queues that no worker polls.
import { PINNED, Rig } from '../../engine/queues/rig.js';
import { eventually } from '../../support/processes.js';
import { accept, command, failure, payload, payloads, Script, seconds, timer } from '../../engine/support/script.js';

const DAY = seconds(86_400);
const EVER = seconds(86_400 * 36_000);
const TOMORROW = { initialInterval: DAY, maximumInterval: DAY };

async function failOnce(call, { taskToken }) {
  await call('recordActivityTaskHeartbeat', { taskToken, details: payloads('halfway') });
  await call('respondActivityTaskFailed', { taskToken, failure: failure('jammed') });
}

async function leaveWorkflow(send, call) {
  const waiting = new Script(send, 'waiting');
  const handler = waiting.other('handler');
  await call('addSearchAttributes', { searchAttributes: { Customer: 2 } });
  await call('createNexusEndpoint', {
    spec: { name: 'carrier', target: { worker: { namespace: 'default', taskQueue: 'nexus' } } },
  });
  await call(
    'startWorkflowExecution',
    waiting.startRequest({
      memo: { fields: { note: payload('urgent') } },
      searchAttributes: { indexedFields: { Customer: payload('CAFE') } },
    }),
  );
  await waiting.step([
    timer('tomorrow', 86_400),
    waiting.activity('retried', { retryPolicy: TOMORROW }),
    waiting.activity('queued', { priority: { priorityKey: 1, fairnessKey: 'CAFE' } }),
    waiting.child(waiting.other('child')),
    command('ScheduleNexusOperation', {
      endpoint: 'carrier',
      service: 'shipping',
      operation: 'ship',
      input: payload(1),
    }),
  ]);
  await failOnce(call, await waiting.activityTask('retried'));
  const { taskToken, request } = await waiting.poll('pollNexusTaskQueue', { name: 'nexus' });
  const { callback: url, callbackHeader: header } = request.startOperation;
  await call('startWorkflowExecution', handler.startRequest({ completionCallbacks: [{ nexus: { url, header } }] }));
  await call('respondNexusTaskCompleted', {
    taskToken,
    response: { startOperation: { asyncSuccess: { operationToken: 'token' } } },
  });
  await waiting.signal();
  const update = await waiting.update('accepted', 2);
  const task = await waiting.task();
  await waiting.complete(task, [], { messages: task.messages.map(accept) });
  await update.answer();
}

async function leaveVersions(connection, call) {
  const rig = new Rig(connection, 'versioned');
  const deploymentVersion = rig.version('1');
  const deploymentOptions = { ...deploymentVersion, workerVersioningMode: 2 };
  const worker = { taskQueue: { name: rig.name }, deploymentOptions };
  const run = await rig.start('run');
  // A version comes to be by polling.
  const poll = call('pollWorkflowTaskQueue', worker);
  await eventually(() => call('setWorkerDeploymentCurrentVersion', deploymentVersion));
  const first = await poll;
  const { taskToken } = first.taskToken?.length ? first : await call('pollWorkflowTaskQueue', worker);
  await call('respondWorkflowTaskCompleted', { taskToken, deploymentOptions, versioningBehavior: PINNED });
  await rig.signal(run);
  await call('updateWorkerDeploymentVersionMetadata', { deploymentVersion, upsertEntries: { commit: payload('abc') } });

  const ruled = new Rig(connection, 'ruled');
  await ruled.changeRules({ insertAssignmentRule: { rule: { targetBuildId: 'b1' } } });
  await ruled.start('run');
  await ruled.changeRules({ addCompatibleRedirectRule: { rule: { sourceBuildId: 'b1', targetBuildId: 'b2' } } });
  const updateQueueRateLimit = { rateLimit: { requestsPerSecond: 500 }, reason: 'printers' };
  await call('updateTaskQueueConfig', { taskQueue: 'standalone', taskQueueType: 2, updateQueueRateLimit });
}

/** Gives the calls that describe what is not a workflow. */
export async function fillEngine({ connection, send }) {
  const call = (method, request) => send(method, { namespace: 'default', identity: 'tester', ...request });
  await leaveWorkflow(send, call);
  await leaveVersions(connection, call);

  const { workflowId, workflowType, taskQueue } = new Script(send, 'scheduled').startRequest();
  const schedule = {
    spec: { interval: [{ interval: seconds(2 * 86_400) }] },
    action: { startWorkflow: { workflowId, workflowType, taskQueue } },
    policies: { catchupWindow: EVER },
    state: { limitedActions: true, remainingActions: 1, notes: 'once' },
  };
  await call('createSchedule', { scheduleId: 'schedule', requestId: 'schedule', schedule });

  const activity = { activityType: { name: 'print' }, taskQueue: { name: 'standalone' }, input: payloads('label') };
  await call('startActivityExecution', {
    activityId: 'standalone',
    ...activity,
    startToCloseTimeout: DAY,
    retryPolicy: TOMORROW,
  });
  await failOnce(call, await call('pollActivityTaskQueue', activity));
  const operation = { endpoint: 'carrier', service: 'shipping', operation: 'quote', input: payload(2) };
  await call('startNexusOperationExecution', { operationId: 'standalone', ...operation });

  for (const id of ['batched-1', 'batched-2']) {
    await call('startWorkflowExecution', new Script(send, id).startRequest({ workflowType: { name: 'Batched' } }));
  }
  await call('startBatchOperation', {
    jobId: 'batch',
    reason: 'tidying',
    visibilityQuery: "WorkflowType = 'Batched'",
    terminationOperation: {},
    maxOperationsPerSecond: 1 / 86_400,
  });
  await eventually(async () =>
    Number((await call('describeBatchOperation', { jobId: 'batch' })).completeOperationCount),
  );

  return [
    ['describeSchedule', { scheduleId: 'schedule' }],
    ['describeActivityExecution', { activityId: 'standalone', includeInput: true }],
    ['describeNexusOperationExecution', { operationId: 'standalone', includeInput: true }],
    ['describeBatchOperation', { jobId: 'batch' }],
    ['describeWorkerDeployment', { deploymentName: 'versioned' }],
    ['describeWorkerDeploymentVersion', { deploymentVersion: { deploymentName: 'versioned', buildId: '1' } }],
    ['getWorkerVersioningRules', { taskQueue: 'ruled' }],
    ['describeTaskQueue', { taskQueue: { name: 'standalone' }, taskQueueType: 2, reportConfig: true }],
    ['listNexusEndpoints', {}],
    ['listSearchAttributes', {}],
    ['listWorkflowExecutions', { query: "Customer = 'CAFE'" }],
    ['countWorkflowExecutions', { query: "ExecutionStatus != 'Running' GROUP BY ExecutionStatus" }],
  ];
}
