import { type Caller, precompiled, type Queries, sha256, type Tables, WaybillError } from '../database/index.js';
import { FailureLimit } from './failure-limit.js';
import { GENERATED_SECRET } from './tokens.js';

/** A caller, and the token that they came with. For a device's own token, `userId` is the device's id. */
export interface Session extends Caller {
  tokenId: string;
  tokenKind: Tables['tokens']['kind'];
  deviceId: string | null;
}

const tokensWithHash = precompiled((db, hash: string) =>
  db
    .selectFrom('tokens')
    .innerJoin('tenants', 'tenants.id', 'tokens.tenantId')
    .leftJoin('users', 'users.id', 'tokens.userId')
    .leftJoin('devices', 'devices.id', 'tokens.deviceId')
    .select(['tokens.id as tokenId', 'tokens.kind as tokenKind', 'tokens.tenantId', 'userId', 'deviceId', 'expiresAt'])
    .select(['namespace', 'timeZone', 'roles', 'siteId', 'users.name as userName', 'devices.name as deviceName'])
    .where('hash', '=', hash)
    .where('revokedAt', 'is', null),
);

/** Reads the database every time, so a revoked token or a lost role counts from the next call, in every process. */
export async function findSession(queries: Queries, secret: string): Promise<Session | undefined> {
  const [row] = await tokensWithHash(queries, sha256(secret));
  if (!row) return undefined;
  const { expiresAt, userName, deviceName, ...session } = row;
  if (expiresAt && expiresAt <= new Date().toISOString()) return undefined;
  const roles: string[] = JSON.parse(row.roles ?? '[]');
  return { ...session, userId: row.userId ?? row.deviceId!, name: userName ?? deviceName!, roles };
}

export class Authenticator {
  readonly #failures = new FailureLimit();
  readonly #acceptedChosenSecrets = new Set<string>();

  constructor(private readonly database: Queries) {}

  /**
   * Failures are counted by `source`, such as an IP address, which many people may share. So a source that is over its
   * limit can still use a token that cannot be a guess: a generated one, or one that was accepted before.
   */
  async authenticate(secret: string | undefined, source: string): Promise<Session> {
    if (!secret) throw new WaybillError('UNAUTHENTICATED', 'Send a token in the header "Authorization: Bearer TOKEN".');
    const chosenHash = GENERATED_SECRET.test(secret) ? undefined : sha256(secret);
    if (chosenHash && !this.#acceptedChosenSecrets.has(chosenHash)) this.#failures.check(source);
    const session = await findSession(this.database, secret);
    if (!session || session.tokenKind === 'BADGE') {
      this.#failures.check(source);
      this.#failures.record(source);
      const reason = session
        ? 'A badge signs in only on a registered device.'
        : 'The token is unknown, expired or revoked.';
      throw new WaybillError('UNAUTHENTICATED', reason);
    }
    if (chosenHash) this.#acceptedChosenSecrets.add(chosenHash);
    return session;
  }
}
