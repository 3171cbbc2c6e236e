// Bundles the compiled warehouse flows for the workflow sandbox.
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { workflowTracingModule } from '../dist/sdk/worker/index.js';

const folder = new URL('../dist/flows/', import.meta.url);
const { code } = await bundleWorkflowCode({
  workflowsPath: fileURLToPath(new URL('workflows.js', folder)),
  workflowInterceptorModules: [workflowTracingModule],
  logger: new DefaultLogger('ERROR'),
});
writeFileSync(new URL('workflow-bundle.js', folder), code);
