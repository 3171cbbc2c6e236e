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

// The source map names each file by its path on this machine, which has no place in a package.
const root = JSON.stringify(fileURLToPath(new URL('..', import.meta.url))).slice(1, -1);
const mapAt = code.lastIndexOf('base64,') + 'base64,'.length;
const map = Buffer.from(code.slice(mapAt), 'base64').toString().replaceAll(root, 'waybill/');
writeFileSync(new URL('workflow-bundle.js', folder), code.slice(0, mapAt) + Buffer.from(map).toString('base64'));
