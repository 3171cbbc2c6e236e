import { type Change, WaybillError } from '../database/index.js';
import type { FailureLimit } from './failure-limit.js';
import { findSession, type Session } from './sessions.js';
import { type IssuedToken, revokeTokensOf, startSession } from './tokens.js';

/**
 * A badge can be photographed, so it is not accepted as a token. It starts a session only on a registered device. That
 * ends the device's previous session, since its owner has walked away.
 */
export async function signInWithBadge(
  change: Change,
  device: Session,
  badge: string,
  failures: FailureLimit,
): Promise<IssuedToken> {
  const { deviceId, tenantId } = device;
  if (device.tokenKind !== 'DEVICE' || !deviceId) throw new WaybillError('FORBIDDEN', "This needs a device's token.");
  failures.check(deviceId);
  const owner = await findSession(change, badge);
  if (owner?.tokenKind !== 'BADGE' || owner.tenantId !== tenantId) {
    failures.record(deviceId);
    throw new WaybillError('UNAUTHENTICATED', 'The badge is unknown, expired or revoked.');
  }
  await revokeTokensOf(change, { deviceId, kind: 'SESSION' });
  return await startSession(change, owner.userId, deviceId);
}
