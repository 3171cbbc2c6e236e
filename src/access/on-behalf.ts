import { getEntity, type TenantScope, WaybillError } from '../database/index.js';
import { hasAccess } from './roles.js';
import type { Session } from './sessions.js';
import { users } from './users.js';

/**
 * Refuses a caller who may not book work in this user's name. An administrator may, since they could also create a
 * token for that user.
 */
export async function checkOnBehalfOf(scope: TenantScope, session: Session, userId: string): Promise<void> {
  if (session.tokenKind !== 'WORKER' && !hasAccess(session, 'admin')) {
    throw new WaybillError('FORBIDDEN', 'Acting on behalf of a user needs a token from createWorkerToken.');
  }
  // Someone who has been deleted since still did the work.
  await getEntity(scope, users, userId, { includeDeleted: true });
}
