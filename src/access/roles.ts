import { type Caller, WaybillError } from '../database/index.js';

export const FIRST_NAMESPACE = 'default';

/**
 * What an operation asks of its caller. `admin` includes `writer`, which includes `reader`. An `operator` is an admin
 * of the first tenant.
 */
export type Access = 'signedIn' | 'reader' | 'writer' | 'admin' | 'operator';

const GRANTING_ROLES = {
  reader: ['reader', 'writer', 'admin'],
  writer: ['writer', 'admin'],
  admin: ['admin'],
  operator: ['admin'],
};

export function hasAccess(caller: Pick<Caller, 'roles' | 'namespace'>, access: Access): boolean {
  if (access === 'signedIn') return true;
  if (access === 'operator' && caller.namespace !== FIRST_NAMESPACE) return false;
  return GRANTING_ROLES[access].some((role) => caller.roles.includes(role));
}

export function requireAccess(caller: Caller, access: Access): void {
  if (access === 'signedIn' || hasAccess(caller, access)) return;
  const needed = access === 'operator' ? 'admin in the first tenant' : GRANTING_ROLES[access].join(' or ');
  throw new WaybillError('FORBIDDEN', `This needs the role ${needed}.`);
}
