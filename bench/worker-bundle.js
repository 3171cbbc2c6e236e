import { fileURLToPath } from 'node:url';
import { bundleWorkflowCode, DefaultLogger, Runtime } from '@temporalio/worker';

const logger = new DefaultLogger('ERROR');
Runtime.install({ logger, telemetryOptions: { logging: { filter: { core: 'ERROR', other: 'ERROR' } } } });

/** The `workflows.js` beside a module, for a worker that logs only errors. */
export function workflowsBeside(moduleUrl) {
  return bundleWorkflowCode({ workflowsPath: fileURLToPath(new URL('workflows.js', moduleUrl)), logger });
}
