import type { FastifyInstance } from 'fastify';
import { execute, OperationTypeNode, subscribe } from 'graphql';
import { WaybillError } from '../../database/index.js';
import { Context } from './context.js';
import { sendEventStream } from './event-stream.js';
import { formatResult } from './format-result.js';
import { prepare } from './prepare.js';
import { schema } from './schema.js';

const MAX_SUBSCRIPTIONS_PER_USER = 100;
/** Without a reason, `abort` makes an error with a stack trace, and it would do so for every request. */
const CLOSED = new DOMException('The response has closed.', 'AbortError');

export async function graphqlRoute(server: FastifyInstance): Promise<void> {
  const userIdsBySubscription = new Map<AbortController, string>();
  server.addHook('preClose', async () => {
    for (const stop of userIdsBySubscription.keys()) stop.abort();
  });

  function admitSubscription(stop: AbortController, userId: string): void {
    if ([...userIdsBySubscription.values()].filter((id) => id === userId).length >= MAX_SUBSCRIPTIONS_PER_USER) {
      throw new WaybillError(
        'UNAVAILABLE',
        `A user may have ${MAX_SUBSCRIPTIONS_PER_USER} subscriptions open at once.`,
        { retryAfterSeconds: 5 },
      );
    }
    userIdsBySubscription.set(stop, userId);
    stop.signal.addEventListener('abort', () => userIdsBySubscription.delete(stop));
  }

  // Before the body is read, so that a stranger cannot make the server parse anything.
  server.addHook('onRequest', async (request) => {
    await server.authorize(request, 'signedIn');
  });

  server.get('/graphql', (_request, reply) => {
    const error = { message: 'Send GraphQL with POST, as JSON.', extensions: { code: 'BAD_USER_INPUT' } };
    return reply
      .code(405)
      .header('allow', 'POST')
      .send({ errors: [error] });
  });

  server.post('/graphql', async (request, reply) => {
    const stop = new AbortController();
    reply.header('cache-control', 'no-store').raw.once('close', () => stop.abort(CLOSED));
    const context = new Context(request, await server.authorize(request, 'signedIn'), stop.signal);
    const prepared = prepare(schema, request.body);
    if ('errors' in prepared) return reply.code(400).send(formatResult(prepared, request.log));

    const wantsStream = request.headers.accept?.startsWith('text/event-stream');
    if (prepared.operation.operation !== OperationTypeNode.SUBSCRIPTION) {
      const result = await execute({ ...prepared, contextValue: context });
      return wantsStream ? await sendEventStream(reply, context, [result], stop) : formatResult(result, request.log);
    }
    if (!request.headers.accept?.includes('text/event-stream')) {
      throw new WaybillError('BAD_USER_INPUT', 'A subscription needs the header "Accept: text/event-stream".');
    }
    admitSubscription(stop, context.caller.userId);
    const results = await subscribe({ ...prepared, contextValue: context });
    return await sendEventStream(reply, context, Symbol.asyncIterator in results ? results : [results], stop);
  });
}
