import { z } from 'zod';
import {
  type Caller,
  type Change,
  newId,
  type Queries,
  recordEvent,
  type Tables,
  textInput,
  type Transaction,
  unchangedIfNull,
  WaybillError,
} from '../database/index.js';
import { createUser } from './users.js';

/** Notified, with the tenant's id, when a tenant is created. */
export const TENANTS_CHANNEL = 'tenants';

export type Tenant = Tables['tenants'];

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

const timeZoneInput = z.string().refine(isTimeZone, 'must be an IANA time zone, such as Europe/Berlin');
const name = textInput(200);

export const createTenantInput = z
  .object({
    name,
    namespace: z
      .string()
      .regex(/^[a-z0-9][a-z0-9._-]{1,62}$/, 'must be 2 to 63 small letters, digits, dots, dashes or underscores')
      .refine((namespace) => !namespace.startsWith('temporal-'), 'must not start with "temporal-"')
      .describe("The tenant's Temporal namespace."),
    timeZone: timeZoneInput.nullish().describe('Where expiry days end. Default: UTC.'),
  })
  .meta({ title: 'CreateTenantInput' });

export const updateTenantInput = z
  .object({ name: unchangedIfNull(name), timeZone: unchangedIfNull(timeZoneInput) })
  .meta({ title: 'UpdateTenantInput' });

export function listTenants({ db }: Queries): Promise<Tenant[]> {
  return db.selectFrom('tenants').selectAll().orderBy('id').execute();
}

export function getTenant({ db }: Queries, id: string): Promise<Tenant> {
  return db.selectFrom('tenants').selectAll().where('id', '=', id).executeTakeFirstOrThrow();
}

export function findTenant({ db }: Queries, namespace: string): Promise<Tenant | undefined> {
  return db.selectFrom('tenants').selectAll().where('namespace', '=', namespace).executeTakeFirst();
}

/** Waybill itself, acting in a tenant. */
export function systemCaller({ id, namespace, timeZone }: Tenant): Caller {
  return { tenantId: id, namespace, timeZone, userId: 'system', name: 'Waybill', roles: ['admin'] };
}

/** Continues a transaction as a change in a tenant. */
export async function enterTenant(transaction: Transaction, tenant: Tenant): Promise<Change> {
  await transaction.lock(`tenant ${tenant.id}`);
  return {
    ...transaction,
    caller: systemCaller(tenant),
    time: new Date().toISOString(),
    eventIds: [],
    followUps: new Map(),
  };
}

/** Creates a tenant with its first administrator. The `change` that is returned acts in the new tenant. */
export async function createTenant(
  transaction: Transaction,
  input: z.output<typeof createTenantInput>,
): Promise<{ tenant: Tenant; change: Change; adminId: string }> {
  const { namespace } = input;
  await transaction.lock('tenants');
  if (await findTenant(transaction, namespace)) {
    throw new WaybillError('CONFLICT', `Another tenant has the namespace "${namespace}".`);
  }
  const timeZone = input.timeZone ?? 'UTC';
  const tenant = { id: newId(), name: input.name, namespace, timeZone, createdAt: new Date().toISOString() };
  await transaction.db.insertInto('tenants').values(tenant).execute();
  transaction.notify(TENANTS_CHANNEL, tenant.id);
  const change = await enterTenant(transaction, tenant);
  await recordEvent(change, { type: 'TenantCreate', entityId: tenant.id, after: tenant });
  const admin = await createUser(change, { name: 'Administrator', roles: ['admin'] });
  return { tenant, change, adminId: admin.id };
}

export async function updateTenant(change: Change, input: z.output<typeof updateTenantInput>): Promise<Tenant> {
  const before = await getTenant(change, change.caller.tenantId);
  const after = { ...before, name: input.name ?? before.name, timeZone: input.timeZone ?? before.timeZone };
  await change.db.updateTable('tenants').set(after).where('id', '=', after.id).execute();
  await recordEvent(change, { type: 'TenantUpdate', entityId: after.id, before, after });
  return after;
}
