import { setTimeout as sleep } from 'node:timers/promises';
import { ApplicationFailure } from '@temporalio/common';
import { activeTrace } from '../../telemetry/tracing.js';
import type { ManualStart } from '../workflow/manual-start.js';
import type { BuiltInActivities } from '../workflow/protocol.js';
import type { Trigger } from '../workflow/triggers.js';

export interface ApiAccess {
  url: string;
  token: string;
}

export interface WorkflowRegistration {
  name: string;
  /** Left out, a name ending in `_<Event>` starts on that event. */
  triggers?: Trigger[];
  manualStart?: ManualStart;
}

const REGISTRATION_PATIENCE_MS = 30_000;
const CALL_TIMEOUT_MS = 5000;

class Refusal extends Error {
  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message);
  }
}

async function mutate(api: ApiAccess, query: string, input: unknown): Promise<void> {
  const response = await fetch(`${api.url.replace(/(\/graphql)?\/*$/, '')}/graphql`, {
    method: 'POST',
    headers: { authorization: `Bearer ${api.token}`, 'content-type': 'application/json', ...activeTrace() },
    body: JSON.stringify({ query, variables: { input } }),
    signal: AbortSignal.timeout(CALL_TIMEOUT_MS),
  });
  const { errors } = (await response.json()) as { errors?: { message: string; extensions?: { code?: string } }[] };
  const [error] = errors ?? [];
  if (error) throw new Refusal(error.message, error.extensions?.code ?? 'UNAVAILABLE');
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
}

/** Tells the API where these workflows run and which events they want. Waits a while for an API that is starting. */
export async function registerWorkflows(
  api: ApiAccess,
  taskQueue: string,
  workflows: WorkflowRegistration[],
): Promise<void> {
  const query =
    'mutation ($input: RegisterWorkflowInput!) { registerWorkflow(input: $input) { registration { name } } }';
  const deadlineMs = Date.now() + REGISTRATION_PATIENCE_MS;
  for (const { name, triggers, manualStart } of workflows) {
    for (;;) {
      try {
        await mutate(api, query, { name, taskQueue, triggers, manualStart });
        break;
      } catch (cause) {
        const isFinal = cause instanceof Refusal && cause.code !== 'UNAVAILABLE';
        if (isFinal || Date.now() > deadlineMs) {
          throw new Error(`Cannot register ${name} at ${api.url}: ${(cause as Error).message}`, { cause });
        }
        await sleep(500);
      }
    }
  }
}

export function builtInActivities(api: ApiAccess | false): BuiltInActivities {
  return {
    async waybillReportWork(report) {
      if (!api) return;
      try {
        await mutate(api, 'mutation ($input: ReportWorkInput!) { reportWork(input: $input) }', report);
      } catch (error) {
        // The workflow is told only of a fault in its own offer. Anything else is retried: even a revoked token can be
        // replaced.
        if (error instanceof Refusal && ['BAD_USER_INPUT', 'NOT_FOUND'].includes(error.code)) {
          throw ApplicationFailure.nonRetryable(error.message, error.code);
        }
        throw error;
      }
    },
  };
}
