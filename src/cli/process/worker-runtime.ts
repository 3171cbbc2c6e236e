import { DefaultLogger, type LogEntry, MetricsBuffer, Runtime } from '@temporalio/worker';
import type { Level, Logger } from 'pino';
import { SdkMetrics } from '../../telemetry/sdk-metrics.js';
import type { Family } from '../../telemetry/worker-metrics.js';

/** Often, so that reading the measurements of a busy worker never holds up a request for long. */
const READ_METRICS_EVERY_MS = 100;
const MAX_UNREAD_MEASUREMENTS = 100_000;
const LEVELS = { TRACE: 'trace', DEBUG: 'debug', INFO: 'info', WARN: 'warn', ERROR: 'error' } as const;

function forward(log: Logger, { level, message, meta = {} }: LogEntry): void {
  const { error: err, workflowRunId, taskToken: _taskToken, ...fields } = meta;
  // What the SDK says of itself at INFO, such as each change of a worker's state, is for debugging.
  const isChatter = level === 'INFO' && !['workflow', 'activity'].includes(String(meta.sdkComponent));
  const chosen: Level = isChatter ? 'debug' : LEVELS[level];
  // These belong to the line itself.
  for (const name of ['level', 'time', 'msg', 'pid', 'hostname'].filter((name) => name in fields)) {
    fields[`_${name}`] = fields[name];
    delete fields[name];
  }
  log[chosen]({ runId: workflowRunId ?? meta.run_id, ...fields, ...(err !== undefined && { err }) }, '%s', message);
}

/** Sends what Temporal's SDK and its native core say to the log. The result reads their metrics. */
export function installRuntime(log: Logger): () => Family[] {
  const buffer = new MetricsBuffer({ maxBufferSize: MAX_UNREAD_MEASUREMENTS, useSecondsForDurations: true });
  const runtime = Runtime.install({
    logger: new DefaultLogger(log.isLevelEnabled('debug') ? 'DEBUG' : 'INFO', (entry) => forward(log, entry)),
    // The commands handle signals themselves, because their parts have to stop in order.
    shutdownSignals: [],
    telemetryOptions: {
      logging: { forward: {}, filter: { core: 'WARN', other: 'ERROR' } },
      metrics: { buffer, attachServiceName: false },
    },
  });
  // The SDK holds lines back for a moment, to put them in order.
  process.on('exit', () => runtime.flushLogs());

  const metrics = new SdkMetrics((message) => log.warn(message));
  const read = (): void => {
    for (const update of buffer.retrieveUpdates()) metrics.record(update);
  };
  setInterval(read, READ_METRICS_EVERY_MS).unref();
  return () => {
    read();
    return metrics.families();
  };
}
