const KIB = 1024;
const MIB = 1024 * KIB;

/** Each setting: the key of Temporal's dynamic configuration that changes it, and its default, which is Temporal's. */
const DEFINITIONS = {
  maxBlobBytes: ['limit.blobSize.error', 2 * MIB],
  maxMemoBytes: ['limit.memoSize.error', 2 * MIB],
  maxHistoryBytes: ['limit.historySize.error', 50 * MIB],
  maxHistoryEvents: ['limit.historyCount.error', 51_200],
  suggestContinueBytes: ['limit.historySize.suggestContinueAsNew', 4 * MIB],
  suggestContinueEvents: ['limit.historyCount.suggestContinueAsNew', 4096],
  maxStateBytes: ['limit.mutableStateSize.error', 8 * MIB],
  maxPendingActivities: ['limit.numPendingActivities.error', 2000],
  maxPendingChildren: ['limit.numPendingChildExecutions.error', 2000],
  maxPendingSignals: ['limit.numPendingSignals.error', 2000],
  maxPendingCancels: ['limit.numPendingCancelRequests.error', 2000],
  maxPendingNexusOperations: ['component.nexusoperations.limit.operation.concurrency', 30],
  maxCallbacks: ['system.maxCallbacksPerWorkflow', 32],
  maxSignals: ['history.maximumSignalsPerExecution', 10_000],
  maxUpdatesInFlight: ['history.maxInFlightUpdates', 10],
  maxUpdateBytesInFlight: ['history.maxInFlightUpdatePayloads', 20 * MIB],
  maxUpdates: ['history.maxTotalUpdates', 2000],
  suggestContinueUpdateShare: ['history.maxTotalUpdates.suggestContinueAsNewThreshold', 0.9],
  maxBufferedEvents: ['history.maximumBufferedEventsBatch', 100],
  maxBufferedBytes: ['history.maximumBufferedEventsSizeInBytes', 2 * MIB],
  maxSearchAttributes: ['frontend.searchAttributesNumberOfKeysLimit', 100],
  maxSearchAttributeBytes: ['frontend.searchAttributesSizeOfValueLimit', 2 * KIB],
  maxSearchAttributesBytes: ['frontend.searchAttributesTotalSizeLimit', 40 * KIB],
  maxSummaryBytes: ['limit.userMetadataSummarySize', 400],
  maxDetailsBytes: ['limit.userMetadataDetailsSize', 20_000],
  historyPageEvents: ['limit.historyMaxPageSize', 256],
  visibilityPageRows: ['frontend.visibilityMaxPageSize', 1000],
  historyPollMs: ['history.longPollExpirationInterval', 20_000],
  taskPollMs: ['matching.longPollExpirationInterval', 60_000],
  activityPollMs: ['activity.longPollTimeout', 60_000],
  defaultTaskTimeoutMs: ['history.defaultWorkflowTaskTimeout', 10_000],
  taskHeartbeatLimitMs: ['history.workflowTaskHeartbeatTimeout', 30 * 60_000],
  minRunSpacingMs: ['history.workflowIdReuseMinimalInterval', 1000],
  // Temporal has no keys for these two.
  maxCalls: ['waybill.maxCallsInProgress', 20_000],
  maxCallBytes: ['waybill.maxCallBytesInProgress', 128 * MIB],
  drainageGraceMs: ['matching.wv.VersionDrainageStatusVisibilityGracePeriod', 3 * 60_000],
  eagerActivities: ['system.enableActivityEagerExecution', true],
  crossNamespaceCommands: ['system.enableCrossNamespaceCommands', false],
  signalLinks: ['history.enableCHASMSignalBacklinks', false],
  eagerStart: ['system.enableEagerWorkflowStart', true],
} as const satisfies Record<string, readonly [string, number | boolean]>;

export type Settings = {
  readonly [Name in keyof typeof DEFINITIONS]: (typeof DEFINITIONS)[Name][1] extends number ? number : boolean;
};

const UNIT_MS: Record<string, number> = { ns: 1e-6, us: 1e-3, ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** Reads a duration as Go writes it, such as `1m30s`. */
export function parseGoDurationMs(text: string): number | undefined {
  const parts = [...text.matchAll(/(\d+(?:\.\d+)?)(ns|us|ms|s|m|h|d)/gy)];
  if (!text || parts.map(([part]) => part).join('') !== text) return undefined;
  return parts.reduce((sum, [, amount, unit]) => sum + Number(amount) * (UNIT_MS[unit ?? ''] ?? 0), 0);
}

/** Keys that the engine does not know are accepted and ignored: most of them switch on what is always on here. */
export function resolveSettings(dynamicConfig: Record<string, unknown> = {}): Settings {
  const given = new Map(Object.entries(dynamicConfig).map(([key, value]) => [key.toLowerCase(), value]));
  const entries = Object.entries(DEFINITIONS).map(([name, [key, fallback]]) => {
    const value = given.get(key.toLowerCase());
    return [name, value === undefined ? fallback : checkedValue(name, key, value, typeof fallback)];
  });
  return Object.fromEntries(entries) as Settings;
}

function checkedValue(name: string, key: string, value: unknown, type: string): unknown {
  if (name.endsWith('Ms')) {
    // Temporal reads a bare number as seconds.
    const ms = typeof value === 'number' ? value * 1000 : typeof value === 'string' ? parseGoDurationMs(value) : -1;
    if (ms !== undefined && ms >= 0) return ms;
    throw new Error(`The setting ${key} must be a duration such as "5s", not ${JSON.stringify(value)}.`);
  }
  if (typeof value === type && Number(value) >= 0) return value;
  const expected = type === 'number' ? 'a number that is not negative' : 'true or false';
  throw new Error(`The setting ${key} must be ${expected}, not ${JSON.stringify(value)}.`);
}
