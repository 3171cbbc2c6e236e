import type { FastifyReply } from 'fastify';
import type { Access } from '../../access/index.js';
import { callback } from './callbacks.js';
import type { Exchange } from './exchange.js';
import { stream } from './stream.js';
import { cancel, query, result, RESULT_WAIT_SECONDS, signal, start, update } from './workflows.js';
import { UPDATE_WAIT_SECONDS } from '../../temporal/index.js';

/** A route, with what OpenAPI says of it. `parameters`, `body` and `replies` name parts of openapi.ts. */
export interface Route {
  operationId: string;
  /** The first is the documented one. */
  methods: ('GET' | 'POST' | 'PUT')[];
  url: string;
  access: Access;
  summary: string;
  parameters?: ('idempotencyKey' | 'dataId' | 'queryArgument' | 'waitSeconds' | 'topic' | 'lastEventId')[];
  body?: 'Argument' | 'Text';
  replies: Record<number, 'Started' | 'Received' | 'Result' | 'Ending' | 'Events'>;
  handle(exchange: Exchange, reply: FastifyReply): Promise<unknown>;
}

const CALLBACK_SUMMARIES = {
  succeed: "Completes a durable function's callback. The body, as text, is its result.",
  fail: "Fails a durable function's callback. The body is a message, or JSON with message, type and data.",
  heartbeat: "Says that the work for a durable function's callback goes on.",
};

export const START_ROUTE: Route = {
  operationId: 'startWorkflow',
  methods: ['POST'],
  url: '/rest/workflow/:type',
  access: 'writer',
  summary: 'Starts a registered workflow.',
  parameters: ['dataId', 'idempotencyKey'],
  body: 'Argument',
  replies: { 200: 'Started' },
  handle: start,
};

export const ROUTES: Route[] = [
  START_ROUTE,
  {
    operationId: 'signalWorkflow',
    methods: ['PUT'],
    url: '/rest/signal/:name/:id',
    access: 'writer',
    summary: 'Sends a signal, and replies once it is stored.',
    parameters: ['idempotencyKey'],
    body: 'Argument',
    replies: { 200: 'Received' },
    handle: signal,
  },
  {
    operationId: 'queryWorkflow',
    methods: ['GET'],
    url: '/rest/query/:name/:id',
    access: 'reader',
    summary: 'Runs a query.',
    parameters: ['queryArgument'],
    replies: { 200: 'Result' },
    handle: query,
  },
  {
    operationId: 'updateWorkflow',
    methods: ['POST', 'PUT'],
    url: '/rest/update/:name/:id',
    access: 'writer',
    summary: `Sends an update, and waits up to ${UPDATE_WAIT_SECONDS} s for its result.`,
    parameters: ['idempotencyKey'],
    body: 'Argument',
    replies: { 200: 'Result' },
    handle: update,
  },
  {
    operationId: 'getWorkflowResult',
    methods: ['GET'],
    url: '/rest/result/:id',
    access: 'reader',
    summary: `Waits for a workflow to end, ${RESULT_WAIT_SECONDS.default} s unless told. 202 means that it is still running.`,
    parameters: ['waitSeconds'],
    replies: { 200: 'Ending', 202: 'Ending' },
    async handle(exchange, reply) {
      const ending = await result(exchange);
      if (ending.status === 'RUNNING') reply.code(202);
      return ending;
    },
  },
  {
    operationId: 'cancelWorkflow',
    methods: ['POST', 'PUT'],
    url: '/rest/cancel/:id',
    access: 'writer',
    summary: 'Asks a workflow to stop. It may clean up first.',
    parameters: ['idempotencyKey'],
    replies: { 200: 'Received' },
    handle: cancel,
  },
  {
    operationId: 'streamWorkflow',
    methods: ['GET'],
    url: '/rest/stream/:id',
    access: 'reader',
    summary: "Follows a workflow's stream.",
    parameters: ['topic', 'lastEventId'],
    replies: { 200: 'Events' },
    handle: stream,
  },
  ...(['succeed', 'fail', 'heartbeat'] as const).map((action): Route => ({
    operationId: `${action}Callback`,
    methods: ['POST'],
    url: `/rest/callback/:id/${action}`,
    access: 'writer',
    summary: CALLBACK_SUMMARIES[action],
    parameters: ['idempotencyKey'],
    body: action === 'heartbeat' ? undefined : 'Text',
    replies: { 200: 'Received' },
    handle: (exchange) => callback(exchange, action),
  })),
];
