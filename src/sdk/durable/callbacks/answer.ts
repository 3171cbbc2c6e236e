import { randomUUID } from 'node:crypto';
import { Code } from '../../../engine/protocol/errors.js';
import { CALLBACK_SIGNAL, type CallbackAnswer, parseCallbackId } from './protocol.js';
import { closedLabel } from './callbacks.js';
import { Journal } from '../replay/journal.js';
import { partOf } from '../replay/label.js';
import { toPayloads } from '../replay/payloads.js';
import { readHistory, type Server, statusCode } from '../runner/service.js';

/** An answer to a callback was not taken. */
export class CallbackRefusedError extends Error {
  override readonly name = 'CallbackRefusedError';

  constructor(readonly reason: 'unknown' | 'closed') {
    super(
      reason === 'unknown'
        ? 'There is no callback with this id.'
        : 'The callback has been answered, has timed out, or is no longer awaited.',
    );
  }
}

/** Stores an answer in the run's history. No runner needs to be up. */
export async function answerCallback(server: Server, callbackId: string, answer: CallbackAnswer): Promise<void> {
  const { workflowId, secret } = parseCallbackId(callbackId) ?? {};
  if (!workflowId || !secret) throw new CallbackRefusedError('unknown');
  for (const [name, field] of Object.entries(answer)) {
    if (field !== undefined && typeof field !== 'string') throw new TypeError(`A callback's ${name} must be text.`);
  }
  const input = toPayloads({ ...answer, secret }, "The callback's answer");

  // A workflow cannot refuse a signal, so the history is checked first. A late sender then gets an error, and an
  // unknown id adds nothing to the history.
  const journal = new Journal();
  journal.read(await readHistory(server, { workflowId }).catch(refuseIfGone('unknown')));
  checkOpen(journal, secret);

  const { service, namespace, identity } = server;
  const signal = { workflowExecution: { workflowId }, signalName: CALLBACK_SIGNAL, input, requestId: randomUUID() };
  await service.call('signalWorkflowExecution', { namespace, identity, ...signal }).catch(refuseIfGone('closed'));
}

function checkOpen({ entries, deliveries }: Journal, secret: string): void {
  const entry = [...entries.values()].find(
    ({ label, outcome }) => label.kind === 'callback' && outcome?.value === secret,
  );
  if (!entry) throw new CallbackRefusedError('unknown');
  const isAnswered = deliveries.some(
    (each) => each.type === 'callback' && each.message.secret === secret && each.message.action !== 'heartbeat',
  );
  const hasTimedOut = entries.get(partOf(entry.label, 'timeout').key)?.outcome;
  if (isAnswered || hasTimedOut || entries.has(closedLabel(entry.label).key)) throw new CallbackRefusedError('closed');
}

function refuseIfGone(reason: CallbackRefusedError['reason']): (error: unknown) => never {
  return (error) => {
    throw statusCode(error) === Code.NOT_FOUND ? new CallbackRefusedError(reason) : error;
  };
}
