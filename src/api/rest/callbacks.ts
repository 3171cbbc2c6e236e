import { WaybillError } from '../../database/index.js';
import { IDENTITY } from '../../temporal/index.js';
import { answerCallback, CallbackRefusedError } from '../../sdk/durable/callbacks/answer.js';
import { answerFromBody } from '../../sdk/durable/callbacks/http.js';
import type { CallbackAnswer } from '../../sdk/durable/callbacks/protocol.js';
import { TooLargeError } from '../../sdk/durable/replay/payloads.js';
import type { Service } from '../../sdk/durable/runner/service.js';
import { type Exchange, once } from './exchange.js';

/** Answers a durable function's callback. */
export async function callback(exchange: Exchange, action: CallbackAnswer['action']): Promise<{ received: true }> {
  const { namespace, path, body } = exchange;
  const service = { call: (name: never, request: never) => namespace.call(name, request) } as Service;
  const server = { service, namespace: namespace.name, identity: IDENTITY };
  return await once(exchange, async () => {
    try {
      await answerCallback(server, path.id, answerFromBody(action, body));
      return { received: true };
    } catch (error) {
      if (error instanceof TooLargeError) throw new WaybillError('BAD_USER_INPUT', error.message);
      if (!(error instanceof CallbackRefusedError)) throw error;
      throw new WaybillError(error.reason === 'unknown' ? 'NOT_FOUND' : 'CONFLICT', error.message);
    }
  });
}
