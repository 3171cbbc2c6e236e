import {
  type Caller,
  type Change,
  type Database,
  findEntities,
  parseInput,
  sha256,
  type Transaction,
} from '../database/index.js';
import { FIRST_NAMESPACE } from './roles.js';
import { createTenant, createTenantInput, enterTenant, findTenant, systemCaller, type Tenant } from './tenants.js';
import { issueToken, revokeToken, revokeTokensOf, startSession } from './tokens.js';
import { administratorIds, createUser, users } from './users.js';

export interface FirstTenantOptions {
  /** The first administrator's token. A new value replaces the one that was configured before. */
  adminToken?: string | undefined;
  /** For a tenant that does not exist yet. Default: this machine's. */
  timeZone?: string | undefined;
}

async function configureToken(change: Change, userId: string, secret: string): Promise<void> {
  // A token that is already stored is left alone, even if it is revoked. A restart must not undo a revocation.
  if (await change.db.selectFrom('tokens').select('id').where('hash', '=', sha256(secret)).executeTakeFirst()) return;
  await revokeTokensOf(change, { kind: 'CONFIGURED' });
  await issueToken(change, { kind: 'CONFIGURED', userId, name: 'WAYBILL_ADMIN_TOKEN' }, secret);
}

const FIRST_TENANT_LOCK = 'first tenant';

/** Refuses a database that has a tenant, and keeps any process from making one until the transaction ends. */
export async function requireNoTenant(transaction: Transaction): Promise<void> {
  await transaction.lock(FIRST_TENANT_LOCK);
  if (await transaction.db.selectFrom('tenants').select('id').limit(1).executeTakeFirst()) {
    throw new Error('The PostgreSQL database already holds a Waybill site. Copy into an empty one.');
  }
}

/** Makes the first tenant and its administrator unless they exist. `token` is set only if this call made one up. */
export async function ensureFirstTenant(
  database: Database,
  { adminToken, timeZone = new Intl.DateTimeFormat().resolvedOptions().timeZone }: FirstTenantOptions = {},
): Promise<{ tenant: Tenant; adminId: string; created: boolean; token?: string }> {
  if (adminToken && !/^[\x21-\x7e]{1,500}$/.test(adminToken)) {
    throw new Error('WAYBILL_ADMIN_TOKEN must be up to 500 printable ASCII characters, without spaces.');
  }
  return await database.transaction(async (transaction) => {
    await transaction.lock(FIRST_TENANT_LOCK);
    const existing = await findTenant(transaction, FIRST_NAMESPACE);
    const input = { name: 'Warehouse', namespace: FIRST_NAMESPACE, timeZone };
    const tenant = existing ?? (await createTenant(transaction, parseInput(createTenantInput, input))).tenant;
    const change = await enterTenant(transaction, tenant);
    const adminId = (await administratorIds(change))[0]!;
    const result = { tenant, adminId, created: !existing };
    if (adminToken) await configureToken(change, adminId, adminToken);
    if (adminToken || existing) return result;
    const { token } = await issueToken(change, { kind: 'API', userId: adminId, name: 'First start' });
    return { ...result, token };
  });
}

/** A token that expires, for a sign-in link. */
export async function signInToken(database: Database, tenant: Tenant, userId: string): Promise<string> {
  return (await database.change(systemCaller(tenant), (change) => startSession(change, userId))).token;
}

/**
 * A new token for a user that Waybill acts as, such as the bundled worker. The user is the same from one start to the
 * next, and so are its idempotency keys.
 */
export async function serviceToken(
  database: Database,
  tenant: Tenant,
  { name, roles }: { name: string; roles: string[] },
): Promise<{ caller: Caller; token: string; revoke: () => Promise<unknown> }> {
  const system = systemCaller(tenant);
  return await database.change(system, async (change) => {
    const user =
      (await findEntities(change, users, 'name', [name])).find((candidate) => candidate.isService) ??
      (await createUser(change, { name, roles }, { isService: true }));
    const { token, details } = await issueToken(change, { kind: 'WORKER', userId: user.id, name });
    return {
      caller: { ...system, userId: user.id, name, roles: user.roles },
      token,
      revoke: () => database.change(system, (later) => revokeToken(later, details.id)),
    };
  });
}
