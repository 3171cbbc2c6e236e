import { defaultPayloadConverter, type Payload } from '@temporalio/common';
import type { TraceContext } from './tracing.js';

/** Where the OpenTelemetry interceptors of Temporal's SDKs keep a `TraceContext`. */
export const TRACE_HEADER = '_tracer-data';

/** Null without the header, and with one that a codec or another tracer has written. */
export function traceIn(header: Payload | null | undefined): TraceContext | null {
  try {
    const context = header && defaultPayloadConverter.fromPayload<Partial<TraceContext>>(header);
    return typeof context?.traceparent === 'string' ? (context as TraceContext) : null;
  } catch {
    return null;
  }
}
