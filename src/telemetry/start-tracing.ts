import { setTracer } from './tracing.js';

let starting: Promise<void> | undefined;

function isWanted({ env } = process): boolean {
  const isDisabled = env.OTEL_SDK_DISABLED?.toLowerCase() === 'true' || env.OTEL_TRACES_EXPORTER === 'none';
  return !isDisabled && Boolean(env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT || env.OTEL_EXPORTER_OTLP_ENDPOINT);
}

/** Turns tracing on if OpenTelemetry's variables name an endpoint. Only the first call in a process counts. */
export function startTracing(serviceName: string, warn: (message: string) => void): Promise<void> {
  if (!isWanted()) return Promise.resolve();
  return (starting ??= import('./open-telemetry.js').then(({ createTracer }) =>
    setTracer(createTracer(serviceName, warn)),
  ));
}
