import { Connection } from '@temporalio/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startEngine } from '../../../src/engine/index.js';
import { ENGINE_SETTINGS, SCENARIOS } from '../../engine/queues/scenarios.js';
import { startRealTemporal } from '../../support/temporal.js';

// One partition, no caches and short delays make Temporal's answers exact and prompt.
const TEMPORAL_SETTINGS = {
  ...ENGINE_SETTINGS,
  'matching.longPollExpirationInterval': '2s',
  'matching.wv.VersionDrainageStatusVisibilityGracePeriod': '1s',
  'matching.wv.VersionDrainageStatusRefreshInterval': '1s',
  'matching.wv.reachabilityCacheOpenWFsTTL': '1ms',
  'matching.wv.reachabilityCacheClosedWFsTTL': '1ms',
  'matching.TaskQueueInfoByBuildIdTTL': '1ms',
  'history.routingInfoCacheTTL': '1ms',
  'matching.numTaskqueueReadPartitions': 1,
  'matching.numTaskqueueWritePartitions': 1,
  'matching.enableFairness': true,
  'frontend.workerVersioningRuleAPIs': true,
  'frontend.workerVersioningWorkflowAPIs': true,
};

let servers = [];
let connections = [];

beforeAll(async () => {
  const settings = Object.entries(TEMPORAL_SETTINGS).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  const args = settings.flatMap((setting) => ['--dynamic-config-value', setting]);
  servers = [await startRealTemporal({ args }), await startEngine({ port: 0, dynamicConfig: ENGINE_SETTINGS })];
  connections = await Promise.all(servers.map(({ address }) => Connection.connect({ address })));
});

afterAll(async () => {
  for (const part of [...connections, ...servers]) await part.close();
});

test.concurrent.each(SCENARIOS)('%s, as on Temporal', async (_, run) => {
  const [temporal, engine] = await Promise.all(connections.map((connection) => run(connection)));
  expect(engine).toEqual(temporal);
});
