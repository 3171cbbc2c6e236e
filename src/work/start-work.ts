// Work that a person starts for themselves, where other work is offered to them.
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { GENERATED_SECRET } from '../access/index.js';
import { type IdempotentRequest, type TenantScope, WaybillError } from '../database/index.js';
import { getRegistration, manualStarts, nameInput, startRegistered } from '../events/index.js';
import type { StartRequest, Text } from '../sdk/workflow/index.js';
import type { Namespace } from '../temporal/index.js';
import { assignedWork } from './work-list.js';
import { type Work, workOf } from './work-rows.js';

const MAX_HELD_OF_ONE_WORKFLOW = 10;
const OFFER_PATIENCE_MS = 5000;
const LOOK_EVERY_MS = 25;

export const startWorkInput = z
  .object({
    name: nameInput.describe('One of `startableWork`.'),
    code: z
      .string()
      .min(1)
      .max(1000)
      // A workflow's argument is stored in its history, where any reader could find it.
      .refine((code) => !GENERATED_SECRET.test(code.trim()), 'is a badge or a token, and starts no work')
      .nullish()
      .describe('What the person scanned.'),
  })
  .meta({ title: 'StartWorkInput' });

export interface StartableWork {
  name: string;
  title: Text;
}

export async function startableWork(scope: TenantScope): Promise<StartableWork[]> {
  return (await manualStarts(scope)).filter(({ roles }) => roles.some((role) => scope.caller.roles.includes(role)));
}

/** The caller's role that lets them start the workflow. */
async function requireMayStart(scope: TenantScope, name: string): Promise<string> {
  const { manualStart } = await getRegistration(scope, name);
  if (!manualStart) throw new WaybillError('FORBIDDEN', `${name} is not registered as work that a person may start.`);
  const role = manualStart.roles.find((each) => scope.caller.roles.includes(each));
  if (!role) throw new WaybillError('FORBIDDEN', `Starting ${name} needs the role ${manualStart.roles.join(' or ')}.`);
  const held = (await assignedWork(scope)).filter(({ workflowName }) => workflowName === name);
  if (held.length >= MAX_HELD_OF_ONE_WORKFLOW) {
    throw new WaybillError('CONFLICT', `You have ${held.length} pieces of this work open. Finish one of them first.`);
  }
  return role;
}

/** Starts a workflow for the caller, and gives the work that it assigns to them. Null if it does not do so soon. */
export async function startWork(
  scope: TenantScope,
  namespace: Namespace,
  request: IdempotentRequest,
  { name, code = null }: z.output<typeof startWorkInput>,
): Promise<Work | null> {
  const { tenantId, userId, name: userName } = scope.caller;
  const role = await request.decide('role', () => requireMayStart(scope, name));
  const argument: StartRequest = { user: { id: userId, name: userName }, role, code };
  const { workflowId } = await startRegistered(scope, namespace, request, { name, args: [argument] });
  for (let waitedMs = 0; waitedMs < OFFER_PATIENCE_MS; waitedMs += LOOK_EVERY_MS) {
    await sleep(LOOK_EVERY_MS);
    const offered = await workOf(scope, tenantId, workflowId);
    if (offered.length > 0) return offered.find((work) => work.assigneeId === userId && work.state === 'OPEN') ?? null;
  }
  return null;
}
