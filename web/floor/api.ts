import { graphql } from '../shared/graphql.js';
import { authorization } from '../shared/token.js';
import type { Schema } from './step/schema.js';

const TIMEOUT_MS = 15_000;
export const LISTED_OFFERS = 20;

const STEP = 'stepId nextActivityName properties inputSchema';
const WORK = 'workflowId key title priority dueAt';

export interface User {
  id: string;
  name: string;
  deviceId: string | null;
}

/** A device's own token has no user, and answers with the device in their place. */
export function isDevice(caller: User): boolean {
  return caller.id === caller.deviceId;
}

export interface Step {
  stepId: string;
  nextActivityName: string;
  properties: Record<string, unknown>;
  inputSchema: Schema;
}

export interface WorkKey {
  workflowId: string;
  key: string;
}

export interface Work extends WorkKey {
  title: string;
  priority: number;
  dueAt: string | null;
  step?: Step | null;
}

export interface Answer {
  workflowId: string;
  stepId: string;
  data: unknown;
}

export interface StepResult {
  accepted: boolean;
  errors: string[];
  next: Step | null;
  finished: boolean;
}

/** Each operation here has one field, under the alias `result`. */
async function call<Result>(operation: string, variables: object, bearer?: string): Promise<Result> {
  const options = { timeoutMs: TIMEOUT_MS, headers: authorization(bearer) };
  return (await graphql<{ result: Result }>(operation, variables, options)).result;
}

export function identify(bearer: string): Promise<User> {
  return call('{ result: me { id name deviceId } }', {}, bearer);
}

export function signInWithBadge(deviceToken: string, badge: string): Promise<{ token: string }> {
  return call(
    'mutation ($badge: String!) { result: signInWithBadge(badge: $badge) { token } }',
    { badge },
    deviceToken,
  );
}

export function endSession(bearer: string): Promise<unknown> {
  return call('mutation { result: signOut }', {}, bearer);
}

export async function readWork(): Promise<{ user: User; mine: Work[]; offers: Work[] }> {
  const [others, { mine }] = await Promise.all([
    graphql<{ user: User; offers: Work[] }>(
      `{ user: me { id name deviceId } offers: availableWork(first: ${LISTED_OFFERS}) { ${WORK} } }`,
      {},
      { timeoutMs: TIMEOUT_MS },
    ),
    // Each step is asked of its workflow, and one that does not answer must not hide the other work.
    graphql<{ mine: Work[] }>(
      `mutation { mine: checkAssignedWorkflows { ${WORK} step { ${STEP} } } }`,
      {},
      { allowsPartial: true },
    ),
  ]);
  return { ...others, mine };
}

export function claimWork(work?: WorkKey): Promise<Work | null> {
  const operation = `mutation ($workflowId: ID, $key: String) {
    result: claimWork(workflowId: $workflowId, key: $key) { ${WORK} step { ${STEP} } }
  }`;
  return call(operation, { workflowId: work?.workflowId, key: work?.key });
}

export function releaseWork({ workflowId, key }: WorkKey): Promise<unknown> {
  const operation = `mutation ($workflowId: ID!, $key: String) {
    result: releaseWork(workflowId: $workflowId, key: $key) { workflowId }
  }`;
  return call(operation, { workflowId, key });
}

export function sendAnswer(input: Answer): Promise<StepResult> {
  const operation = `mutation ($input: UserDataInput!) {
    result: userDataInput(input: $input) { accepted errors finished next { ${STEP} } }
  }`;
  return call(operation, { input });
}

export interface WorkChange {
  workflowId: string;
  kind: 'OFFERED' | 'ASSIGNED' | 'STEP' | 'REMOVED';
}

/** Calls `onChange` with each change, and with none once connected. Ends when the connection does. */
export async function watchWork(onChange: (change?: WorkChange) => void, signal: AbortSignal): Promise<void> {
  const response = await fetch('/graphql', {
    method: 'POST',
    headers: { ...authorization(), accept: 'text/event-stream', 'content-type': 'application/json' },
    body: JSON.stringify({ query: 'subscription { workChanged { workflowId kind } }' }),
    signal,
  });
  if (!response.ok || !response.body) return;
  onChange();
  const stream = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let partial = '';
  for (let chunk = await stream.read(); !chunk.done; chunk = await stream.read()) {
    const lines = (partial + chunk.value).split('\n');
    partial = lines.pop() ?? '';
    for (const line of lines.filter((text) => text.startsWith('data: {'))) {
      onChange((JSON.parse(line.slice('data:'.length)) as { data?: { workChanged: WorkChange } }).data?.workChanged);
    }
  }
}
