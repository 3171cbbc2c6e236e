// What the rest of Waybill knows of tracing. It imports nothing, so that tracing costs nothing until `startTracing` has
// found an endpoint, and so that a browser can load it with the client.

/** The W3C headers that place something in a trace. */
export type TraceContext = { traceparent: string; tracestate?: string };

export type Attributes = Record<string, string | number | undefined>;

export interface SpanOptions {
  kind?: 'server' | 'client' | 'consumer';
  /** Headers that may hold a `TraceContext`; with none there, or null, a trace begins. Default: the active span. */
  parent?: object | null;
  attributes?: Attributes;
  startedAt?: Date;
}

export interface Span {
  /** Whatever `work` starts, now or later, is within this span. */
  run<Result>(work: () => Result): Result;
  end(outcome?: { failure?: string; attributes?: Attributes }): void;
}

export interface Tracer {
  startSpan(name: string, options?: SpanOptions): Span;
  activeContext(): TraceContext | undefined;
  /** Sends the spans that have ended. It never fails, and waits only briefly. */
  flush(): Promise<void>;
}

// A project's own copy of the client has to find the tracer of the command that runs it.
const TRACER = Symbol.for('waybill.tracer');
const holder = globalThis as { [TRACER]?: Tracer };

/** Undefined while tracing is off. */
export function tracer(): Tracer | undefined {
  return holder[TRACER];
}

export function setTracer(installed: Tracer): void {
  holder[TRACER] = installed;
}

export function activeTrace(): TraceContext | undefined {
  return tracer()?.activeContext();
}

/** The fields by which a line of the log is found from a trace. */
export function traceFields(context: Partial<TraceContext> | null | undefined): { traceId?: string } {
  const traceId = /^\w\w-([\da-f]{32})-/.exec(String(context?.traceparent))?.[1];
  return traceId ? { traceId } : {};
}

/** Runs `work` in a span that fails if it throws. While tracing is off, it only calls `work`. */
export function inSpan<Result>(
  name: string,
  options: SpanOptions,
  work: () => Result,
): Result | Promise<Awaited<Result>> {
  const span = tracer()?.startSpan(name, options);
  return span ? endAfter(span, work) : work();
}

async function endAfter<Result>(span: Span, work: () => Result): Promise<Awaited<Result>> {
  try {
    const result = await span.run(work);
    span.end();
    return result;
  } catch (error) {
    span.end({ failure: error instanceof Error ? error.message : String(error) });
    throw error;
  }
}
