import { z } from 'zod';
import { type Change, codeInput, listInput, type Queries, type TenantScope, WaybillError } from '../database/index.js';
import type { ManualStart } from '../sdk/workflow/index.js';
import { checkExpression } from './expressions.js';
import type { StoredTrigger } from './plan.js';
import { eventTypeInput, MAX_TRIGGERS, nameInput, replaceTriggers, triggersByTarget } from './triggers.js';
import { workTitleInput } from './work-title.js';

const MAX_STARTING_ROLES = 50;

export interface Registration {
  name: string;
  taskQueue: string;
  registeredAt: string;
  manualStart: ManualStart | null;
  triggers: Pick<StoredTrigger, 'event' | 'kind' | 'signal' | 'filter' | 'correlation'>[];
}

export const triggerKindInput = z.enum(['START', 'INTERMEDIATE']).meta({ title: 'TriggerKind' });

const triggerInput = z
  .object({
    event: eventTypeInput,
    kind: triggerKindInput,
    signal: nameInput.nullish().describe("The signal to send, for INTERMEDIATE. Default: the event's type."),
    filter: z.string().nullish().describe('FEEL over `before` and `after`.'),
    correlation: z.string().nullish().describe("FEEL giving the run's data id. Default: the event's entity id."),
  })
  .refine(({ kind, signal }) => kind === 'INTERMEDIATE' || signal == null, 'only an INTERMEDIATE trigger has a signal')
  .meta({ title: 'TriggerInput' });

const manualStartInput = z
  .object({
    roles: listInput(codeInput, MAX_STARTING_ROLES).refine((roles) => roles.length > 0, 'must name at least one role'),
    title: workTitleInput,
  })
  .meta({ title: 'ManualStartInput' });

export const registerWorkflowInput = z
  .object({
    name: nameInput,
    taskQueue: nameInput,
    triggers: listInput(triggerInput, MAX_TRIGGERS)
      .nullish()
      .describe('Left out, a name ending in `_<Event>` starts on that event.'),
    manualStart: manualStartInput.nullish().describe('Lets people with one of these roles start it with `startWork`.'),
  })
  .meta({ title: 'RegisterWorkflowInput' });

function triggersInName(name: string): z.output<typeof triggerInput>[] {
  const event = /._([^_*]+)$/.exec(name)?.[1];
  return event === undefined ? [] : [{ event, kind: 'START' }];
}

/** Adds or replaces one workflow's registration and leaves all others alone. */
export async function registerWorkflow(
  change: Change,
  input: z.output<typeof registerWorkflowInput>,
): Promise<Registration> {
  const { name, taskQueue } = input;
  const triggers = (input.triggers ?? triggersInName(name)).map((trigger) => {
    const { event, kind, signal = null, filter = null, correlation = null } = trigger;
    if (filter !== null) checkExpression(`The filter on ${event}`, filter);
    if (correlation !== null) checkExpression(`The correlation on ${event}`, correlation);
    return { event, kind, signal, filter, correlation };
  });
  const manualStart = (input.manualStart ?? null) as ManualStart | null;
  const values = { taskQueue, registeredAt: change.time, manualStart: manualStart && JSON.stringify(manualStart) };
  await change.db
    .insertInto('registrations')
    .values({ tenantId: change.caller.tenantId, name, ...values })
    .onConflict((conflict) => conflict.columns(['tenantId', 'name']).doUpdateSet(values))
    .execute();
  await replaceTriggers(change, { channel: 'workflow', target: name }, triggers);
  return { name, ...values, manualStart, triggers };
}

/** Later events no longer start or signal the workflow. Its runs go on. */
export async function unregisterWorkflow(change: Change, name: string): Promise<Registration> {
  const registration = await getRegistration(change, name);
  const triggers = (await triggersByTarget(change, 'workflow'))(name);
  await change.db
    .deleteFrom('registrations')
    .where((eb) => eb.and({ tenantId: change.caller.tenantId, name }))
    .execute();
  await replaceTriggers(change, { channel: 'workflow', target: name }, []);
  return { ...registration, triggers };
}

async function registrationsOf({ db, caller }: TenantScope, name?: string): Promise<Omit<Registration, 'triggers'>[]> {
  const all = db
    .selectFrom('registrations')
    .select(['name', 'taskQueue', 'registeredAt', 'manualStart'])
    .where('tenantId', '=', caller.tenantId)
    .orderBy('name');
  const rows = await (name === undefined ? all : all.where('name', '=', name)).execute();
  return rows.map((row) => ({ ...row, manualStart: JSON.parse(row.manualStart ?? 'null') }));
}

export async function getRegistration(scope: TenantScope, name: string): Promise<Omit<Registration, 'triggers'>> {
  const [registration] = await registrationsOf(scope, name);
  if (!registration) throw new WaybillError('NOT_FOUND', `No workflow is registered as "${name}".`);
  return registration;
}

export async function listRegistrations(scope: TenantScope): Promise<Registration[]> {
  const triggersOf = await triggersByTarget(scope, 'workflow');
  const registrations = await registrationsOf(scope);
  return registrations.map((registration) => ({ ...registration, triggers: triggersOf(registration.name) }));
}

/** The workflows that people may start. */
export async function manualStarts(scope: TenantScope): Promise<(ManualStart & { name: string })[]> {
  return (await registrationsOf(scope)).flatMap(({ name, manualStart }) =>
    manualStart ? { name, ...manualStart } : [],
  );
}

export async function registeredNames({ db }: Queries, tenantId: string): Promise<string[]> {
  const rows = await db.selectFrom('registrations').select('name').where('tenantId', '=', tenantId).execute();
  return rows.map(({ name }) => name);
}
