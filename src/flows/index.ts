import { fileURLToPath } from 'node:url';
import { WaybillClient } from '../sdk/client/index.js';
import type { ApiAccess, StartWorkerOptions } from '../sdk/worker/index.js';
import { createActivities } from './activities/index.js';

/** The build makes it from workflows.ts, since bundling would add seconds to every start. */
const BUNDLE_PATH = fileURLToPath(new URL('workflow-bundle.js', import.meta.url));
/** Room for the runs that people are working on. Work that only waits on the list is replayed when it is claimed. */
const MAX_CACHED_RUNS = 300;

/** The options of a worker that runs the bundled flows against one tenant's API. */
export function bundledFlows(api: ApiAccess): StartWorkerOptions {
  // The workflows' retry policy does the retrying.
  const client = new WaybillClient({ ...api, retries: 0, timeoutMs: 10_000 });
  return {
    taskQueue: 'waybill-flows',
    maxCachedWorkflows: MAX_CACHED_RUNS,
    workflowBundle: { codePath: BUNDLE_PATH },
    activities: createActivities(client),
  };
}
