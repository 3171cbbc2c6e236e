import { type Change, findEntities, parseInput, WaybillError } from '../database/index.js';
import { type IssuedToken, startSession } from './tokens.js';
import { createUser, createUserInput, updateUser, type User, users } from './users.js';

/** Who an identity provider says someone is. */
export interface ExternalIdentity {
  /** The provider's issuer and subject. Unlike an e-mail address, these never pass to another person. */
  externalId: string;
  name: string;
  /** Set only if the provider has verified the address. */
  email: string | undefined;
  /** Set if the provider decides the roles. */
  roles: string[] | undefined;
}

/** A deleted user counts too, so that they cannot come back as a new one. */
async function findBy(change: Change, column: string, value: string | undefined): Promise<User | undefined> {
  const found = value ? await findEntities(change, users, column, [value], { includeDeleted: true }) : [];
  return found.find((user) => !user.deletedAt) ?? found[0];
}

/** Links the provider's account to the user with that e-mail address, unless that user is linked to another account. */
async function link({ db }: Change, user: User, externalId: string): Promise<void> {
  const update = db.updateTable('users').set({ externalId }).where('id', '=', user.id).where('externalId', 'is', null);
  if ((await update.executeTakeFirstOrThrow()).numUpdatedRows) return;
  throw new WaybillError('FORBIDDEN', `${user.email} signs in with another account of the provider.`);
}

/**
 * Starts a session for the user that the identity belongs to. A missing user is created only if the provider gives them
 * roles.
 */
export async function signInExternally(change: Change, identity: ExternalIdentity): Promise<IssuedToken> {
  const { externalId, name, email, roles } = identity;
  const input = parseInput(createUserInput, { name: name.slice(0, 200), email, roles: roles ?? [] });
  const linked = await findBy(change, 'externalId', externalId);
  const known =
    linked && !linked.deletedAt ? linked : ((await findBy(change, 'email', input.email ?? undefined)) ?? linked);
  if (known?.deletedAt) throw new WaybillError('FORBIDDEN', 'Your user has been deleted. Ask an administrator.');
  if (!known && input.roles.length === 0) {
    const reason = email ? `No user has the address ${email}` : 'The provider gave no verified e-mail address';
    throw new WaybillError('FORBIDDEN', `${reason}. Ask an administrator.`);
  }
  if (known && known !== linked) await link(change, known, externalId);
  if (known && roles && known.roles.join() !== input.roles.join())
    await updateUser(change, { id: known.id, roles: input.roles });
  return await startSession(change, (known ?? (await createUser(change, input, { externalId }))).id);
}
