import assert from 'node:assert/strict';
import { eventName } from '../support/script.js';

function attributesOf(event) {
  const name = eventName(event);
  return event[`${name[0].toLowerCase()}${name.slice(1)}EventAttributes`];
}

/** For each reference from one event to another: the events that it may lead to. */
const REFERENCES = {
  scheduledEventId: /^(Workflow|Activity)TaskScheduled$/,
  startedEventId: /Started$/,
  initiatedEventId: /Initiated$/,
  workflowTaskCompletedEventId: /^WorkflowTaskCompleted$/,
  acceptedEventId: /UpdateAccepted$/,
};

/** Asserts that a closed run's history has the shape that SDKs rely on. */
export function checkWellFormed(events) {
  const names = events.map(eventName);
  assert.equal(names[0], 'WorkflowExecutionStarted');
  assert.match(names.at(-1), /^WorkflowExecution(Completed|ContinuedAsNew)$/);
  const tasks = names
    .filter((name) => name.startsWith('WorkflowTask'))
    .join(' ')
    .replaceAll('WorkflowTask', '');
  assert.match(`${tasks} `, /^(Scheduled (TimedOut |Started (Completed|Failed|TimedOut) ))+$/);
  const used = new Set();
  for (const [at, event] of events.entries()) {
    assert.equal(Number(event.eventId), at + 1);
    if (names[at] === 'WorkflowTaskStarted') assert.match(names[at + 1], /^WorkflowTask/);
    for (const [field, expected] of Object.entries(REFERENCES)) {
      const id = Number(attributesOf(event)[field] ?? 0);
      if (id === 0) continue;
      assert.ok(id <= at, `event ${at + 1} refers forward`);
      assert.match(names[id - 1], expected);
      if (field === 'workflowTaskCompletedEventId') continue;
      const use = `${field} ${id} ${names[at].endsWith('Started')}`;
      assert.ok(!used.has(use), `event ${id} is answered twice`);
      used.add(use);
    }
  }
}

/** Asserts that exactly one event of that name passes `test`. */
export function checkOnce(events, name, test, what) {
  const found = events.filter((event) => eventName(event) === name && test(attributesOf(event)));
  assert.equal(found.length, 1, `${what} was acknowledged, and is in the history ${found.length} times`);
}
