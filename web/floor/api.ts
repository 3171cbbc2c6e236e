import {
  json,
  mutation,
  query,
  type Schema,
  type Selected,
  send,
  sendTogether,
  subscription,
  watch,
} from '../shared/graphql.js';
import { authorization } from '../shared/token.js';
import type { JsonSchema } from './step/schema.js';

const TIME_LIMIT = { timeoutMs: 15_000 };
export const LISTED_OFFERS = 20;

const USER = { id: true, name: true, deviceId: true } as const;
const STEP = {
  stepId: true,
  nextActivityName: true,
  properties: json<Record<string, unknown>>(),
  inputSchema: json<JsonSchema>(),
} as const;
const OFFER = { workflowId: true, key: true, title: true, priority: true, dueAt: true } as const;
const CLAIMED = { ...OFFER, step: STEP } as const;
const STEP_RESULT = { accepted: true, errors: true, finished: true, next: STEP } as const;
const STARTABLE = { name: true, title: true } as const;
const WORK_CHANGE = { workflowId: true, kind: true } as const;

export type User = Selected<Schema.Caller, typeof USER>;
export type Step = Selected<Schema.Step, typeof STEP>;
/** Work that is only offered comes without its step. */
export type Work = Selected<Schema.Assignment, typeof OFFER> & { step?: Step | null };
export type Startable = Selected<Schema.StartableWork, typeof STARTABLE>;
export type WorkKey = Pick<Work, 'workflowId' | 'key'>;
export type Answer = Schema.UserDataInput;
export type StepResult = Selected<Schema.StepResult, typeof STEP_RESULT>;
export type WorkChange = Selected<Schema.WorkChange, typeof WORK_CHANGE>;

/** For a device's own token, which has no user, `me` describes the device. */
export function isDevice(caller: User): boolean {
  return caller.id === caller.deviceId;
}

export function identify(bearer: string): Promise<User> {
  return send(query('me', {}, USER), { ...TIME_LIMIT, headers: authorization(bearer) });
}

export function signInWithBadge(deviceToken: string, badge: string): Promise<Pick<Schema.TokenResult, 'token'>> {
  const options = { ...TIME_LIMIT, headers: authorization(deviceToken) };
  return send(mutation('signInWithBadge', { badge }, { token: true }), options);
}

export function endSession(bearer: string): Promise<unknown> {
  return send(mutation('signOut', {}, true), { ...TIME_LIMIT, headers: authorization(bearer) });
}

export async function readWork(): Promise<{ user: User; mine: Work[]; offers: Work[]; startable: Startable[] }> {
  const [others, mine] = await Promise.all([
    sendTogether(
      {
        user: query('me', {}, USER),
        offers: query('availableWork', { first: LISTED_OFFERS }, OFFER),
        startable: query('startableWork', {}, STARTABLE),
      },
      TIME_LIMIT,
    ),
    // Each step is asked of its workflow, and one that does not answer must not hide the other work.
    send(mutation('checkAssignedWorkflows', {}, CLAIMED), { allowsPartial: true }),
  ]);
  return { ...others, mine };
}

export function claimWork(work?: WorkKey): Promise<Work | null> {
  return send(mutation('claimWork', { workflowId: work?.workflowId, key: work?.key }, CLAIMED), TIME_LIMIT);
}

export function startWork(name: string, code: string | null): Promise<Work | null> {
  return send(mutation('startWork', { input: { name, code } }, CLAIMED), TIME_LIMIT);
}

export function releaseWork({ workflowId, key }: WorkKey): Promise<unknown> {
  return send(mutation('releaseWork', { workflowId, key }, { workflowId: true }), TIME_LIMIT);
}

export function sendAnswer(input: Answer): Promise<StepResult> {
  return send(mutation('userDataInput', { input }, STEP_RESULT), TIME_LIMIT);
}

/** Calls `onChange` with each change, and with none once connected. Ends when the connection does. */
export function watchWork(onChange: (change?: WorkChange) => void, signal: AbortSignal): Promise<void> {
  return watch(subscription('workChanged', {}, WORK_CHANGE), onChange, signal);
}
