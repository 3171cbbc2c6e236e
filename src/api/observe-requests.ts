import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Histogram } from 'prom-client';
import { WaybillError } from '../database/index.js';
import { inSpan, tracer } from '../telemetry/tracing.js';

/** What the log says of a GraphQL request. Arguments are left out: they hold people's data, and secrets. */
interface Summary {
  operations: string[];
  eventIds: string[];
  workflowId?: string;
  errorCode?: string;
}

const MAX_LISTED = 20;
/** Machines call these every few seconds. */
const UNOBSERVED = new Set(['/healthz', '/readyz', '/metrics']);

const requestSeconds = new Histogram({
  name: 'waybill_http_request_seconds',
  help: 'The time to answer a request. That of a subscription or a stream is its whole life.',
  labelNames: ['route', 'status'],
});

const summaries = new WeakMap<FastifyRequest, Summary>();

/** The id that a proxy or the caller gave the request, if it is a plain one. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = String(headers['x-request-id'] ?? '');
  return /^[\w.:-]{1,128}$/.test(given) ? given : randomUUID();
}

/** Gives each request a span, a measurement and a line in the log. They name the route, since a URL can hold a secret. */
export function observeRequests(server: FastifyInstance): void {
  server.addHook('onRequest', (request, reply, done) => {
    const { method, id, log } = request;
    const route = request.routeOptions.url ?? 'unknown';
    if (UNOBSERVED.has(route)) return done();
    const startedMs = performance.now();
    const span = tracer()?.startSpan(`${method} ${route}`, {
      kind: 'server',
      parent: request.headers,
      attributes: { 'http.request.method': method, 'http.route': route, 'waybill.request.id': id },
    });
    function conclude(): void {
      const status = reply.raw.headersSent ? reply.raw.statusCode : 499;
      const durationMs = performance.now() - startedMs;
      requestSeconds.observe({ route, status }, durationMs / 1000);
      const fields = { method, route, status, durationMs: Math.round(durationMs * 10) / 10, ...summaries.get(request) };
      log.info(fields, 'A request was answered.');
      span?.end({
        failure: status >= 500 ? `HTTP ${status}` : undefined,
        attributes: { 'http.response.status_code': status },
      });
    }
    // Unlike fastify's onResponse, this also comes for a caller who goes away.
    reply.raw.setHeader('x-request-id', id).once('close', span ? () => span.run(conclude) : conclude);
    return span ? span.run(done) : done();
  });
}

/** Runs one root field of a GraphQL request, such as `mutation createOrder`, in a span of its own. */
export function observeOperation(
  request: FastifyRequest,
  { name, args, eventIdsOf }: { name: string; args: object; eventIdsOf: (result: object) => string[] },
  run: () => unknown,
): unknown {
  if (!tracer() && !['info', 'debug'].includes(request.log.level)) return run();
  const summary = summaries.get(request) ?? { operations: [], eventIds: [] };
  summaries.set(request, summary);
  if (summary.operations.length < MAX_LISTED) summary.operations.push(name);
  const { workflowId } = ((args as { input?: object }).input ?? args) as { workflowId?: string };
  summary.workflowId ??= workflowId?.slice(0, 1000);
  return inSpan(name, { attributes: { temporalWorkflowId: workflowId } }, async () => {
    try {
      const result = await run();
      summary.eventIds.push(...eventIdsOf(result as object).slice(0, MAX_LISTED - summary.eventIds.length));
      return result;
    } catch (error) {
      summary.errorCode = error instanceof WaybillError ? error.code : 'INTERNAL';
      throw error;
    }
  });
}
