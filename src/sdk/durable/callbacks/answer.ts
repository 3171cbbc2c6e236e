import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Code } from '../../../engine/protocol/errors.js';
import { CALLBACK_SIGNAL, type CallbackAnswer, type CallbackMessage, parseCallbackId } from './protocol.js';
import { closedLabel } from './callbacks.js';
import { Journal } from '../replay/journal.js';
import { partOf } from '../replay/label.js';
import { fromPayloads, toPayloads } from '../replay/payloads.js';
import { readHistory, type Server, statusCode } from '../runner/service.js';

/** Longer than a workflow task lasts, even one whose runner has died. */
const VERDICT_PATIENCE_MS = 30_000;
const MAX_PAUSE_MS = 500;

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
  checkOpen(await readJournal(server, workflowId), secret);

  const { service, namespace, identity } = server;
  const signal = { workflowExecution: { workflowId }, signalName: CALLBACK_SIGNAL, input, requestId: randomUUID() };
  await service.call('signalWorkflowExecution', { namespace, identity, ...signal }).catch(refuseIfGone('closed'));
  if (answer.action === 'heartbeat') return;

  // While a workflow task is running, the history does not show new signals, so an earlier answer may have been hidden.
  const first = await awaitFirstAnswer(server, workflowId, secret);
  if (first && !isDeepStrictEqual(first, fromPayloads(input))) throw new CallbackRefusedError('closed');
}

async function readJournal(server: Server, workflowId: string): Promise<Journal> {
  const journal = new Journal();
  journal.read(await readHistory(server, { workflowId }).catch(refuseIfGone('unknown')));
  return journal;
}

function firstAnswer({ deliveries }: Journal, secret: string): CallbackMessage | undefined {
  const messages = deliveries.flatMap((each) => (each.type === 'callback' ? each.message : []));
  return messages.find((message) => message.secret === secret && message.action !== 'heartbeat');
}

/** Undefined if the history shows none in time. The answer that was sent is stored all the same. */
async function awaitFirstAnswer(
  server: Server,
  workflowId: string,
  secret: string,
): Promise<CallbackMessage | undefined> {
  const deadlineMs = performance.now() + VERDICT_PATIENCE_MS;
  for (let pauseMs = 5; performance.now() < deadlineMs; pauseMs = Math.min(2 * pauseMs, MAX_PAUSE_MS)) {
    const first = firstAnswer(await readJournal(server, workflowId), secret);
    if (first) return first;
    await sleep(pauseMs);
  }
  return undefined;
}

function checkOpen(journal: Journal, secret: string): void {
  const { entries } = journal;
  const entry = [...entries.values()].find(
    ({ label, outcome }) => label.kind === 'callback' && outcome?.value === secret,
  );
  if (!entry) throw new CallbackRefusedError('unknown');
  const isAnswered = firstAnswer(journal, secret) !== undefined;
  const hasTimedOut = entries.get(partOf(entry.label, 'timeout').key)?.outcome;
  if (isAnswered || hasTimedOut || entries.has(closedLabel(entry.label).key)) throw new CallbackRefusedError('closed');
}

function refuseIfGone(reason: CallbackRefusedError['reason']): (error: unknown) => never {
  return (error) => {
    throw statusCode(error) === Code.NOT_FOUND ? new CallbackRefusedError(reason) : error;
  };
}
