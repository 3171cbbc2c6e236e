import { codeOf } from '../shared/request.js';
import { savedStore } from '../shared/store.js';
import { isTokenShaped, token, tokenIn } from '../shared/token.js';
import { endSession, identify, isDevice, signInWithBadge } from './api.js';
import { giveCue } from './feedback.js';
import { say } from './language.js';
import { describeError, desk, EMPTY_DESK, message, refuse } from './state.js';

/** A registered handheld's own token, with which a badge starts a session. */
export const device = savedStore<{ token: string; name: string } | null>('device', null);

/** Takes whatever was scanned or typed: a sign-in link, a token, a badge, or the token that registers this device. */
export async function signIn(code: string): Promise<void> {
  const secret = tokenIn(code);
  try {
    if (!isTokenShaped(secret) || !((await tryAsBadge(secret)) || (await tryAsToken(secret)))) {
      return refuse(say('That code does not sign anyone in. A badge works only on a registered device.'));
    }
    message.set(null);
    giveCue('right');
  } catch (error) {
    refuse(describeError(error));
  }
}

export function registerDevice(secret: string, name: string): void {
  device.set({ token: secret, name });
  token.set(null);
}

export function signOut(): void {
  if (token.value) endSession(token.value).catch(console.warn);
  token.set(null);
  desk.set(EMPTY_DESK);
  message.set(null);
}

export function sessionEnded(): void {
  token.set(null);
  desk.set(EMPTY_DESK);
  message.set({ tone: 'warn', text: say('You were signed out. Sign in again to go on.') });
}

async function tryAsBadge(badge: string): Promise<boolean> {
  const session = device.value && (await unlessUnknown(signInWithBadge(device.value.token, badge)));
  if (session) token.set(session.token);
  return Boolean(session);
}

async function tryAsToken(secret: string): Promise<boolean> {
  const owner = await unlessUnknown(identify(secret));
  if (owner && isDevice(owner)) registerDevice(secret, owner.name);
  else if (owner) token.set(secret);
  return Boolean(owner);
}

async function unlessUnknown<Result>(call: Promise<Result>): Promise<Result | undefined> {
  try {
    return await call;
  } catch (error) {
    if (codeOf(error) === 'UNAUTHENTICATED') return undefined;
    throw error;
  }
}
