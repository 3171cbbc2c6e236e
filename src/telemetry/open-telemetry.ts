import { setTimeout as sleep } from 'node:timers/promises';
import * as otel from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { setGlobalErrorHandler, W3CTraceContextPropagator } from '@opentelemetry/core';
import { OTLPTraceExporter as JsonExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { OTLPTraceExporter as ProtobufExporter } from '@opentelemetry/exporter-trace-otlp-proto';
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { BasicTracerProvider, BatchSpanProcessor, type SpanExporter } from '@opentelemetry/sdk-trace-base';
import type { Span, SpanOptions, TraceContext, Tracer } from './tracing.js';

const FLUSH_PATIENCE_MS = 2000;
const WARN_EVERY_MS = 60_000;
const MAX_FAILURE_LENGTH = 1000;
const KINDS = { server: otel.SpanKind.SERVER, client: otel.SpanKind.CLIENT, consumer: otel.SpanKind.CONSUMER };

const propagator = new W3CTraceContextPropagator();

function createExporter({ env } = process): SpanExporter {
  // The exporters would pass over a bad endpoint, and send to their default.
  const variable = `OTEL_EXPORTER_OTLP_${env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT ? 'TRACES_' : ''}ENDPOINT`;
  const endpoint = env[variable] ?? '';
  if (!/^https?:\/\//.test(endpoint) || !URL.canParse(endpoint)) {
    throw new Error(`${variable} must be an http or https URL, such as http://collector:4318.`);
  }
  const protocol = env.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL || env.OTEL_EXPORTER_OTLP_PROTOCOL || 'http/protobuf';
  if (protocol === 'http/protobuf') return new ProtobufExporter();
  if (protocol === 'http/json') return new JsonExporter();
  throw new Error(`OTEL_EXPORTER_OTLP_PROTOCOL must be http/protobuf or http/json, not "${protocol}".`);
}

/** It becomes the process's own, so that spans which a project makes with OpenTelemetry's API join the trace. */
function installProvider(serviceName: string, warn: (message: string) => void): BasicTracerProvider {
  const provider = new BasicTracerProvider({
    resource: defaultResource()
      .merge(resourceFromAttributes({ 'service.name': serviceName, 'process.pid': process.pid }))
      .merge(detectResources({ detectors: [envDetector] })),
    spanProcessors: [new BatchSpanProcessor(createExporter())],
  });
  otel.trace.setGlobalTracerProvider(provider);
  otel.context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  otel.propagation.setGlobalPropagator(propagator);
  let warnedAtMs = -Infinity;
  setGlobalErrorHandler((error) => {
    if (performance.now() - warnedAtMs < WARN_EVERY_MS) return;
    warnedAtMs = performance.now();
    const reason = typeof error === 'string' ? error : error.message || error.code;
    // Otherwise the line would get the id of whichever trace began the batch.
    otel.context.with(otel.ROOT_CONTEXT, () => warn(`Cannot send traces: ${reason}`));
  });
  return provider;
}

function hasProvider(): boolean {
  const probe = otel.trace.getTracer('waybill').startSpan('', { root: true });
  return otel.isSpanContextValid(probe.spanContext());
}

function startSpan(source: otel.Tracer, name: string, { kind, parent, attributes, startedAt }: SpanOptions): Span {
  const outer =
    parent === undefined
      ? otel.context.active()
      : propagator.extract(otel.ROOT_CONTEXT, parent, otel.defaultTextMapGetter);
  const span = source.startSpan(name, { kind: kind && KINDS[kind], attributes, startTime: startedAt }, outer);
  return {
    run: (work) => otel.context.with(otel.trace.setSpan(outer, span), work),
    end({ failure, attributes = {} } = {}) {
      span.setAttributes(attributes);
      if (failure !== undefined) {
        span.setStatus({ code: otel.SpanStatusCode.ERROR, message: failure.slice(0, MAX_FAILURE_LENGTH) });
      }
      span.end();
    },
  };
}

/** A program that has set up OpenTelemetry for itself keeps its own provider, and gets Waybill's spans there. */
export function createTracer(serviceName: string, warn: (message: string) => void): Tracer {
  const provider = hasProvider() ? undefined : installProvider(serviceName, warn);
  const source = otel.trace.getTracer('waybill');
  return {
    startSpan: (name, options = {}) => startSpan(source, name, options),
    activeContext() {
      const headers: Partial<TraceContext> = {};
      propagator.inject(otel.context.active(), headers, otel.defaultTextMapSetter);
      return headers.traceparent ? (headers as TraceContext) : undefined;
    },
    async flush() {
      await Promise.race([provider?.forceFlush().catch(() => {}), sleep(FLUSH_PATIENCE_MS, undefined, { ref: false })]);
    },
  };
}
