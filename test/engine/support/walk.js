// A seeded walk through one workflow's life. Each step depends only on the seed and on the server's answers, so two
// servers that agree are taken along the same path.
import {
  accept,
  command,
  eventName,
  failure,
  finish,
  payload,
  payloads,
  reject,
  respond,
  seconds,
  timer,
} from './script.js';

/** A small generator of numbers from 0 up to 1 (mulberry32). */
export function randomOf(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

export async function walk(s, seed, steps) {
  const random = randomOf(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const choose = (options) =>
    pick(options.flatMap(([weight, action]) => Array.from({ length: Number(weight) }, () => action)))();
  let count = 0;
  let task, staleTask, update;
  let timers = [];
  let acceptedIds = [];
  const running = new Map();
  const { runId } = await s.start();
  const runIds = new Set([runId]);

  const nextCommand = (cancellable) =>
    choose([
      [4, () => s.activity(`a${++count}`, { retryPolicy: { initialInterval: seconds(0.001), maximumAttempts: 2 } })],
      [2, () => timer(timers[timers.push(`t${++count}`) - 1])],
      [2 * (timers.length > 0), () => command('CancelTimer', { timerId: timers.shift() })],
      [
        2 * (cancellable.length > 0),
        () => command('RequestCancelActivityTask', { scheduledEventId: cancellable.shift() }),
      ],
      [1, () => command('RecordMarker', { markerName: 'note', details: { value: payloads(++count) } })],
      [1, () => command('ModifyWorkflowProperties', { upsertedMemo: { fields: { count: payload(++count) } } })],
    ]);
  const ending = () =>
    pick([
      finish(),
      command('FailWorkflowExecution', { failure: failure('end') }),
      command('ContinueAsNewWorkflowExecution'),
    ]);

  async function completeTask(pending) {
    const scheduled = task.history.events.filter((event) => eventName(event) === 'ActivityTaskScheduled');
    const cancellable = scheduled
      .filter((event) =>
        pending.some(
          (each) => each.activityId === event.activityTaskScheduledEventAttributes.activityId && each.state !== 3,
        ),
      )
      .map((event) => event.eventId);
    const before = { timers: [...timers], acceptedIds: [...acceptedIds] };
    const messages = acceptedIds.splice(0, Math.floor(random() * 2)).map((id) => respond(id));
    for (const request of task.messages) {
      const isAccepted = random() < 0.6;
      messages.push(isAccepted ? accept(request) : reject(request));
      if (isAccepted) acceptedIds.push(request.protocolInstanceId);
    }
    const commands = [
      ...messages
        .filter(({ id }) => !id.endsWith('Rejection'))
        .map(({ id }) => command('ProtocolMessage', { messageId: id })),
      ...Array.from({ length: Math.floor(random() * 4) }, () => nextCommand(cancellable)),
      ...(random() < 0.1 && !update ? [ending()] : []),
    ];
    const reply = await s.complete(task, commands, { messages, forceCreateNewWorkflowTask: random() < 0.1 });
    if (reply.code) ({ timers, acceptedIds } = before);
    else if (task.messages.length > 0) await endUpdate();
    [staleTask, task] = [task, undefined];
  }

  async function failTask() {
    await s.failTask(task);
    [staleTask, task] = [task, undefined];
  }

  async function endUpdate() {
    await update.answer();
    update = undefined;
  }

  async function reportActivity() {
    const [id, { taskToken }] = pick([...running]);
    const [method, request] = pick([
      ['recordActivityTaskHeartbeat', { details: payloads(++count) }],
      ['respondActivityTaskCompleted', { result: payloads(id) }],
      ['respondActivityTaskFailed', { failure: failure(id, { nonRetryable: random() < 0.5 }) }],
      ['respondActivityTaskCanceled', {}],
    ]);
    const reply = await s.call(method, { taskToken, ...request });
    if (method.startsWith('respond') && reply.code !== 3) running.delete(id);
  }

  for (let step = 0; step < steps; step++) {
    const state = await s.quietly('describeWorkflowExecution', s.target());
    const { status, execution } = state.workflowExecutionInfo;
    if (status !== 1) break;
    if (!runIds.has(execution.runId)) [timers, acceptedIds] = [[], []];
    runIds.add(execution.runId);
    const queued = state.pendingActivities
      .filter((each) => each.state === 1)
      .map((each) => each.activityId)
      .sort();
    const attempt = state.pendingWorkflowTask?.attempt ?? 1;
    await choose([
      [6 * Boolean(state.pendingWorkflowTask && !task), async () => (task = await s.task())],
      [5 * Boolean(task), () => completeTask(state.pendingActivities)],
      [Boolean(task) && attempt < 2 && !update, failTask],
      // On Temporal, any refused call makes the server forget a waiting update, which then comes a second time.
      [Boolean(staleTask) && !update, () => s.complete(staleTask, [finish()])],
      [2, () => s.signal(`signal${++count}`, { requestId: `request${Math.floor(random() * 20)}` })],
      [step % 8 === 7, () => s.cancel()],
      [
        2 * (!update && attempt < 2 && acceptedIds.length < 5),
        async () => (update = await s.update(`update${++count}`, 2)),
      ],
      [4 * (queued.length > 0), async () => running.set(queued[0], await s.activityTask(queued[0]))],
      [4 * (running.size > 0 && !update), reportActivity],
    ]);
  }
  await s.terminate();
  await update?.answer();
  for (const id of runIds) await s.history(id);
}
