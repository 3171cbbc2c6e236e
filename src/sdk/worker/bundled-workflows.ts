import { AsyncLocalStorage } from 'node:async_hooks';
import assert from 'node:assert';
import { runInNewContext } from 'node:vm';
import type { WorkflowRegistration } from './api-calls.js';

/**
 * The workflows that a bundle exports, with their triggers. They are read from the bundle because Node cannot import
 * the TypeScript that it may have been made from.
 */
export function bundledWorkflows(code: string): WorkflowRegistration[] {
  const globals = { AsyncLocalStorage, assert, URL, URLSearchParams, TextEncoder, TextDecoder, AbortController };
  const sandbox = { ...globals, __webpack_module_cache__: {} };
  const exported = runInNewContext(`${code}\n;__TEMPORAL__.importWorkflows()`, sandbox) as Record<string, unknown>;
  return Object.entries(exported)
    .filter(([name, value]) => name !== 'default' && typeof value === 'function')
    .map(([name, workflow]) => {
      const { triggers, manualStart } = workflow as Omit<WorkflowRegistration, 'name'>;
      return structuredClone({ name, triggers, manualStart });
    });
}
