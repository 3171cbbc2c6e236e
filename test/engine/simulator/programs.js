// Generated workflows, and the worker that runs them. A program is a list of stages, each a list of things to await.
import { accept, command, eventName, payloads, respond, seconds, timer, valueOf } from '../support/script.js';

export const QUEUE = { name: 'simulated' };

export function generateProgram(random, depth = 0) {
  const upTo = (count) => 1 + Math.floor(random() * count);
  const item = () => {
    const draw = random();
    if (draw < 0.5) return { kind: 'activity', failures: upTo(3) - 1 };
    if (draw < 0.7) return { kind: 'timer', seconds: upTo(100) };
    if (draw < 0.8) return { kind: 'cancelledTimer' };
    return depth < 2 ? { kind: 'child', program: generateProgram(random, depth + 1) } : { kind: 'marker' };
  };
  const stages = Array.from({ length: upTo(3 - depth) }, () => Array.from({ length: upTo(3 - depth) }, item));
  // Request ids deduplicate within one run, so only workflows that get no messages continue as new.
  return {
    stages,
    signals: depth ? 0 : upTo(3),
    updates: depth ? 0 : upTo(3) - 1,
    continues: depth > 0 && random() < 0.3,
  };
}

function commandsFor(item, id, workflowId) {
  switch (item.kind) {
    case 'activity': {
      const attributes = { activityId: id, activityType: { name: 'work' }, input: payloads(item.failures) };
      return [command('ScheduleActivityTask', { ...attributes, startToCloseTimeout: seconds(5) })];
    }
    case 'timer':
      return [timer(id, item.seconds)];
    case 'cancelledTimer':
      return [timer(id), command('CancelTimer', { timerId: id })];
    case 'child': {
      const attributes = {
        workflowId: `${workflowId}/${id}`,
        workflowType: { name: 'Flow' },
        input: payloads(item.program),
      };
      return [command('StartChildWorkflowExecution', attributes)];
    }
    default:
      return [command('RecordMarker', { markerName: id })];
  }
}

const BEGINNINGS = new Set([
  'ActivityTaskScheduled',
  'TimerStarted',
  'StartChildWorkflowExecutionInitiated',
  'MarkerRecorded',
]);
const ENDS = new Set([
  'ActivityTaskCompleted',
  'TimerFired',
  'TimerCanceled',
  'ChildWorkflowExecutionCompleted',
  'MarkerRecorded',
]);

/** What the worker answers to a task with the whole history. */
export function decide({ history: { events }, messages: requests, workflowExecution: { workflowId } }) {
  const program = valueOf(events[0].workflowExecutionStartedEventAttributes.input);
  const count = (test) => events.filter((event) => test(eventName(event))).length;
  const begun = count((name) => BEGINNINGS.has(name));
  const updated = count((name) => name === 'WorkflowExecutionUpdateCompleted');
  const messages = requests.flatMap((request, at) => [
    accept(request),
    respond(request.protocolInstanceId, updated + at),
  ]);
  const commands = messages.map(({ id }) => command('ProtocolMessage', { messageId: id }));
  if (count((name) => ENDS.has(name)) < begun) return { commands, messages };

  let before = 0;
  for (const [number, stage] of program.stages.entries()) {
    if (before === begun) {
      commands.push(...stage.flatMap((item, at) => commandsFor(item, `${number}.${at}`, workflowId)));
      const waits = stage.some(({ kind }) => ['activity', 'timer', 'child'].includes(kind));
      return { commands, messages, forceCreateNewWorkflowTask: !waits };
    }
    before += stage.length;
  }
  const hasAll =
    count((name) => name === 'WorkflowExecutionSignaled') >= program.signals &&
    updated + requests.length >= program.updates;
  if (program.continues) {
    commands.push(
      command('ContinueAsNewWorkflowExecution', { input: payloads({ ...program, stages: [], continues: false }) }),
    );
  } else if (hasAll) {
    commands.push(command('CompleteWorkflowExecution'));
  }
  return { commands, messages };
}
