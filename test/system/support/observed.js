import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import protobuf from 'protobufjs';
import { eventually, startProcess, WAYBILL } from '../../support/processes.js';
import { cleanEnvironment } from '../../support/waybill-process.js';

export const PROJECT = fileURLToPath(new URL('../observed-project', import.meta.url));

/** As much of OTLP as the tests read. */
const ExportRequest = protobuf
  .parse(
    `syntax = "proto3";
    message ExportRequest { repeated ResourceSpans resource_spans = 1; }
    message ResourceSpans { Resource resource = 1; repeated ScopeSpans scope_spans = 2; }
    message Resource { repeated KeyValue attributes = 1; }
    message ScopeSpans { repeated Span spans = 2; }
    message Span { bytes trace_id = 1; bytes span_id = 2; bytes parent_span_id = 4; string name = 5;
      repeated KeyValue attributes = 9; Status status = 15; }
    message Status { string message = 2; int32 code = 3; }
    message KeyValue { string key = 1; Value value = 2; }
    message Value { string string_value = 1; }`,
  )
  .root.lookupType('ExportRequest');

const hex = (id) => (typeof id === 'string' ? id : Buffer.from(id ?? []).toString('hex'));
const texts = (attributes = []) => Object.fromEntries(attributes.map(({ key, value }) => [key, value.stringValue]));

/** A server on loopback that takes OTLP in both its encodings, and notes the headers of any other request. */
export async function startReceiver() {
  const spans = [];
  const hooks = [];
  async function receive(request, response) {
    const body = await buffer(request).catch(() => Buffer.alloc(0));
    response.end();
    if (request.url !== '/v1/traces') return void hooks.push(request.headers);
    if (body.length === 0) return;
    const isJson = request.headers['content-type'] === 'application/json';
    for (const { resource, scopeSpans } of (isJson ? JSON.parse(body) : ExportRequest.decode(body)).resourceSpans) {
      for (const span of scopeSpans.flatMap((scope) => scope.spans)) {
        spans.push({
          service: texts(resource.attributes)['service.name'],
          name: span.name,
          traceId: hex(span.traceId),
          id: hex(span.spanId),
          parentId: hex(span.parentSpanId),
          attributes: texts(span.attributes),
          failure: span.status?.code === 2 ? span.status.message : undefined,
        });
      }
    }
  }
  const server = createServer((request, response) => void receive(request, response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return {
    url,
    spans,
    hooks,
    env: { OTEL_EXPORTER_OTLP_ENDPOINT: url, OTEL_BSP_SCHEDULE_DELAY: '50' },
    close: () => server.close().closeAllConnections(),
  };
}

/** Runs `waybill worker` on the project, and waits until it polls. */
export async function startObservedWorker(system, { args = [], env = {} }) {
  const worker = startProcess(process.execPath, [WAYBILL, 'worker', PROJECT, ...args], {
    env: {
      ...cleanEnvironment(),
      WAYBILL_URL: system.url,
      WAYBILL_TOKEN: system.admin.token,
      WAYBILL_TEMPORAL_ADDRESS: system.address,
      WAYBILL_NAMESPACE: system.namespace,
      ...env,
    },
  });
  await eventually(() => worker.output().includes('Serving'), { timeoutMs: 100_000 }).catch(async (cause) => {
    await worker.kill();
    throw new Error(worker.output(), { cause });
  });
  return worker;
}
