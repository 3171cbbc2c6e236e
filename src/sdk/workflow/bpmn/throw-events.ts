import { ApplicationFailure } from '@temporalio/workflow';
import { fault } from './data.js';
import { Frame, perform } from './frame.js';
import { broadcastWithin } from './inbox.js';
import { deliver, escalateFrom, type Recipient } from './other-runs.js';
import { type Marker, nameOf, passed, run, type Step } from './run.js';
import { CANCELLED } from './supervise.js';

/** Carries a terminate end event up to its process or subprocess. */
export class Termination extends Error {}

/** An element that does nothing but mark a place. */
export function marker(id: string): Marker {
  return { id };
}

/** Notes that a token has passed a start, intermediate or end event. */
export function reach({ id }: Marker): void {
  Frame.current().throwIfStopped();
  passed(id);
}

/** The type of the event that started the run, if one did. */
export function startEventType(): string | undefined {
  return run.startEvent?.type;
}

function abort(end: Marker, error: Error): Error {
  reach(end);
  Frame.current().owner().fail(error);
  return error;
}

/** To be thrown: ends every token of the process or subprocess, which then counts as completed. */
export function terminate(end: Marker): Error {
  return abort(end, new Termination());
}

/** To be thrown: unless an error event catches it, the workflow fails with `code` as the failure's type. */
export function failAt(end: Marker, code = 'BpmnError'): Error {
  return abort(end, ApplicationFailure.nonRetryable(`The process ended in the error ${nameOf(end.id)}.`, code));
}

/** To be thrown: undoes what the transaction has done, and leaves it by its cancel boundary event. */
export function cancelTransaction(end: Marker): Error {
  return abort(end, ApplicationFailure.nonRetryable(`A transaction was cancelled at ${nameOf(end.id)}.`, CANCELLED));
}

/** To be thrown when no condition of a gateway holds, and it has no default flow. */
export function noBranch({ id }: Marker): Error {
  return fault(`No branch of ${nameOf(id)} applies, and it has no default flow.`);
}

/** Goes to the nearest escalation event around it, in this run or in the one that called it. */
export function escalationThrow(id: string, code?: string): Step<object> {
  return () => perform(id, () => escalateFrom(Frame.current(), code));
}

/** Reaches the events of this run that wait for it, and the other pools of the diagram that do. */
export function signalThrow(id: string, name: string, recipients: Recipient[] = []): Step<object> {
  return (data) =>
    perform(id, async () => {
      broadcastWithin(name);
      await Promise.all(recipients.map((recipient) => deliver(recipient, data, { mustArrive: false })));
    });
}

/** Sends the data along message flows, to other pools of the diagram. */
export function messageThrow(id: string, recipients: Recipient[]): Step<object> {
  return (data) => perform(id, () => sendAll(recipients, data));
}

/** The message flows that leave an element which has done other work first. */
export function messageFlow(sourceId: string, recipients: Recipient[]): Step<object> {
  return (data) => Frame.current().stayAt(sourceId, () => sendAll(recipients, data));
}

async function sendAll(recipients: Recipient[], data: object): Promise<void> {
  await Promise.all(recipients.map((recipient) => deliver(recipient, data, { mustArrive: true })));
}
