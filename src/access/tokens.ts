import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import {
  type Change,
  defineListing,
  enumField,
  idField,
  newId,
  notFound,
  nullable,
  readViews,
  recordEvent,
  selectListed,
  sha256,
  type Tables,
  textField,
  timeField,
  WaybillError,
} from '../database/index.js';

const SESSION_HOURS = 12;
/** The form of the secrets made here. With 144 random bits they cannot be guessed, and need no slow hash. */
export const GENERATED_SECRET = /^wb_[\w-]{24}$/;

export const tokenKind = z
  .enum(['API', 'WORKER', 'CONFIGURED', 'SESSION', 'BADGE', 'DEVICE'])
  .meta({ title: 'TokenKind' });

export type Token = Omit<Tables['tokens'], 'tenantId' | 'hash'>;

export interface IssuedToken {
  /** The secret. Only its hash is stored, so it is shown this once. */
  token: string;
  details: Token;
}

function tokenView(row: Tables['tokens']): Token {
  const { id, kind, name, userId, deviceId, createdAt, createdBy, expiresAt, revokedAt } = row;
  return { id, kind, name, userId, deviceId, createdAt, createdBy, expiresAt, revokedAt };
}

export const tokens = defineListing({
  name: 'Token',
  source: (db) => db.selectFrom('tokens').selectAll(),
  fields: {
    id: idField,
    kind: enumField(tokenKind),
    name: nullable(textField),
    userId: nullable(idField),
    deviceId: nullable(idField),
    createdAt: timeField,
    expiresAt: nullable(timeField),
    revokedAt: nullable(timeField),
  },
  views: (rows) => rows.map(tokenView),
});

type TokenOptions = Pick<Token, 'kind'> & Partial<Pick<Token, 'name' | 'userId' | 'deviceId' | 'expiresAt'>>;

/** The caller has checked that the user and the device are the tenant's. */
export async function issueToken(
  change: Change,
  { kind, name = null, userId = null, deviceId = null, expiresAt = null }: TokenOptions,
  secret = `wb_${randomBytes(18).toString('base64url')}`,
): Promise<IssuedToken> {
  const { caller, time } = change;
  if (expiresAt && expiresAt <= time) throw new WaybillError('BAD_USER_INPUT', 'expiresAt must be in the future.');
  const audit = { createdAt: time, createdBy: caller.userId, revokedAt: null };
  const details = { id: newId(), kind, name, userId, deviceId, expiresAt, ...audit };
  await change.db
    .insertInto('tokens')
    .values({ ...details, tenantId: caller.tenantId, hash: sha256(secret) })
    .execute();
  await recordEvent(change, { type: 'TokenCreate', entityId: details.id, after: details });
  return { token: secret, details };
}

export function startSession(change: Change, userId: string, deviceId: string | null = null): Promise<IssuedToken> {
  const expiresAt = new Date(Date.parse(change.time) + SESSION_HOURS * 3_600_000).toISOString();
  return issueToken(change, { kind: 'SESSION', userId, deviceId, expiresAt });
}

async function revoke(change: Change, before: Token): Promise<Token> {
  if (before.revokedAt) return before;
  await change.db.updateTable('tokens').set({ revokedAt: change.time }).where('id', '=', before.id).execute();
  const after = { ...before, revokedAt: change.time };
  await recordEvent(change, { type: 'TokenRevoke', entityId: before.id, before, after });
  return after;
}

export async function revokeToken(change: Change, id: string): Promise<Token> {
  const [token] = await readViews(change, tokens, selectListed(change, tokens).where('listed.id', '=', id));
  if (!token) throw notFound('token', id);
  return await revoke(change, token);
}

export async function revokeTokensOf(
  change: Change,
  match: Partial<Pick<Token, 'userId' | 'deviceId' | 'kind'>>,
): Promise<void> {
  const live = selectListed(change, tokens)
    .where((row) => row.and(match))
    .where('listed.revokedAt', 'is', null)
    .where((row) => row.or([row('listed.expiresAt', 'is', null), row('listed.expiresAt', '>', change.time)]));
  for (const token of await readViews(change, tokens, live)) await revoke(change, token);
}
