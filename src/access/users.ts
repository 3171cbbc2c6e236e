import { sql } from 'kysely';
import { z } from 'zod';
import {
  type Change,
  codeInput,
  createEntity,
  createFields,
  defineEntity,
  entityView,
  type EntityView,
  flagField,
  getEntity,
  idField,
  listInput,
  notFound,
  nullable,
  type Queries,
  textField,
  textInput,
  unchangedIfNull,
  updateEntity,
  updateFields,
  WaybillError,
} from '../database/index.js';
import { revokeTokensOf } from './tokens.js';

export interface User extends EntityView {
  name: string;
  email: string | null;
  roles: string[];
  siteId: string | null;
  isService: boolean;
}

/** Roles that a user had until now. */
export interface RoleLoss {
  userId: string;
  roles: string[];
  isDeleted: boolean;
}

type RoleLossListener = (change: Change, loss: RoleLoss) => Promise<void>;
const roleLossListeners: RoleLossListener[] = [];

/** Has `listener` called in the transaction that deletes a user or takes roles from them. */
export function onRoleLoss(listener: RoleLossListener): void {
  roleLossListeners.push(listener);
}

async function announceLoss(change: Change, loss: RoleLoss): Promise<void> {
  for (const listener of roleLossListeners) await listener(change, loss);
}

function hasRole({ dialect }: Queries, column: string, role: string): ReturnType<typeof sql<boolean>> {
  return dialect === 'postgres'
    ? sql<boolean>`jsonb_exists(${sql.ref(column)}::jsonb, ${role})`
    : sql<boolean>`exists (select 1 from json_each(${sql.ref(column)}) where value = ${role})`;
}

export const users = defineEntity({
  name: 'User',
  label: 'user',
  table: 'users',
  naturalKey: 'email',
  source: (db) => db.selectFrom('users').selectAll(),
  fields: { name: textField, email: nullable(textField), siteId: nullable(idField), isService: flagField },
  conditions: { role: { description: 'Has this role.', build: (scope, role) => hasRole(scope, 'listed.roles', role) } },
  searched: ['name', 'email'],
  views: (rows): User[] =>
    rows.map((row) => ({
      ...entityView(row),
      name: row.name,
      email: row.email,
      roles: JSON.parse(row.roles),
      siteId: row.siteId,
      isService: row.isService === 1,
    })),
  async beforeDelete(change, user) {
    await checkMayChange(change, user, []);
    await revokeTokensOf(change, { userId: user.id });
    await announceLoss(change, { userId: user.id, roles: user.roles, isDeleted: true });
  },
});

const name = textInput(200);
const email = z
  .string()
  .trim()
  .toLowerCase()
  .max(254)
  .regex(/^[^\s@]+@[^\s@]+$/, 'must be an e-mail address');
const roles = listInput(codeInput, 50).transform((list) => [...new Set(list)]);

const site = codeInput.nullish().describe('The code of the site whose work the user does. Null means every site.');

/** The id of the site with that id or code. Undefined and null stay as they are: "unchanged" and "none". */
export async function resolveSite(
  { db, caller }: Change,
  site: string | null | undefined,
): Promise<string | null | undefined> {
  if (site == null) return site;
  const found = await db
    .selectFrom('sites')
    .select('id')
    .where('tenantId', '=', caller.tenantId)
    .where((row) => row.or([row('id', '=', site), row('code', '=', site).and('deletedAt', 'is', null)]))
    .executeTakeFirst();
  if (!found) throw notFound('site', site);
  return found.id;
}

export const createUserInput = z.object({ name, roles, site, email: email.nullish(), ...createFields }).meta({
  title: 'CreateUserInput',
  description: '`admin`, `writer` and `reader` grant access; any other role, such as `picker`, selects work.',
});

export const updateUserInput = z
  .object({ ...updateFields, name: unchangedIfNull(name), roles: unchangedIfNull(roles), site, email: email.nullish() })
  .meta({ title: 'UpdateUserInput' });

export async function createUser(
  change: Change,
  input: z.output<typeof createUserInput>,
  { isService = false, externalId = null }: { isService?: boolean; externalId?: string | null } = {},
): Promise<User> {
  const values = { name: input.name, email: input.email ?? null, roles: JSON.stringify(input.roles), externalId };
  const siteId = (await resolveSite(change, input.site)) ?? null;
  return await createEntity(change, users, { ...values, siteId, isService: Number(isService) }, { input });
}

export async function updateUser(change: Change, input: z.output<typeof updateUserInput>): Promise<User> {
  const user = await getEntity(change, users, input.id);
  await checkMayChange(change, user, input.roles ?? user.roles);
  // A new e-mail address may belong to another person. They must be able to sign in as this user, and the previous
  // person must not.
  const externalId = input.email !== undefined && input.email !== user.email ? null : undefined;
  const values = {
    name: input.name,
    email: input.email,
    roles: input.roles && JSON.stringify(input.roles),
    siteId: await resolveSite(change, input.site),
    externalId,
  };
  const updated = await updateEntity(change, users, user, values, { input });
  const lost = user.roles.filter((role) => !updated.roles.includes(role));
  if (lost.length > 0) await announceLoss(change, { userId: user.id, roles: lost, isDeleted: false });
  return updated;
}

/** The ids of the people who administer the caller's tenant, oldest first. */
export async function administratorIds(change: Change): Promise<string[]> {
  const rows = await change.db
    .selectFrom('users')
    .select('id')
    .where('tenantId', '=', change.caller.tenantId)
    .where('deletedAt', 'is', null)
    .where('isService', '=', 0)
    .where(hasRole(change, 'roles', 'admin'))
    .orderBy('id')
    .execute();
  return rows.map((row) => row.id);
}

async function checkMayChange(change: Change, user: User, newRoles: string[]): Promise<void> {
  if (user.isService)
    throw new WaybillError('CONFLICT', `Waybill itself acts as "${user.name}", who cannot be changed.`);
  if (user.roles.includes('admin') && !newRoles.includes('admin') && (await administratorIds(change)).length === 1) {
    throw new WaybillError('CONFLICT', `"${user.name}" is the last administrator. Make another one first.`);
  }
}
