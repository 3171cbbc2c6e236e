import { createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto';
import { olderThan } from './clock.js';
import { WaybillError } from './errors.js';
import { sha256 } from './hash.js';
import { canonicalJson } from './input.js';
import type { Queries, TenantScope } from './scope.js';

const IDEMPOTENCY_KEY_DAYS = 30;
const IV_BYTES = 12;
const TAG_BYTES = 16;

/** One caller's use of one key, for one request. */
export class IdempotencyRecord {
  readonly keyHash: string;
  readonly #requestHash: string;
  readonly #cipherKey: Buffer | undefined;

  /** A reply that holds a secret is stored encrypted with `sealWith`, which must itself be stored nowhere. */
  constructor({ caller }: TenantScope, key: unknown, request: unknown, sealWith?: string) {
    this.keyHash = sha256(JSON.stringify([caller.tenantId, caller.userId, key]));
    this.#cipherKey = sealWith ? createHmac('sha256', sealWith).update(this.keyHash).digest() : undefined;
    this.#requestHash = createHmac('sha256', this.#cipherKey ?? this.keyHash)
      .update(canonicalJson(request))
      .digest('hex');
  }

  /** The first reply, if the key has been used. CONFLICT if that was for another request. */
  async find<Reply>({ db }: Queries): Promise<Reply | undefined> {
    const row = await db
      .selectFrom('idempotencyKeys')
      .select(['requestHash', 'reply'])
      .where('keyHash', '=', this.keyHash)
      .executeTakeFirst();
    if (!row) return undefined;
    if (row.requestHash !== this.#requestHash) {
      throw new WaybillError('CONFLICT', 'The Idempotency-Key was used before, for a different request.', {
        idempotencyKeyReused: true,
      });
    }
    return JSON.parse(this.#open(row.reply)) as Reply;
  }

  async save({ db, caller }: TenantScope, reply: object): Promise<void> {
    const row = { keyHash: this.keyHash, requestHash: this.#requestHash, reply: this.#seal(JSON.stringify(reply)) };
    await db
      .insertInto('idempotencyKeys')
      .values({ ...row, tenantId: caller.tenantId, createdAt: new Date().toISOString() })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }

  #seal(text: string): string {
    if (!this.#cipherKey) return text;
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.#cipherKey, iv);
    return Buffer.concat([iv, cipher.update(text), cipher.final(), cipher.getAuthTag()]).toString('base64');
  }

  #open(stored: string): string {
    if (!this.#cipherKey) return stored;
    const bytes = Buffer.from(stored, 'base64');
    const decipher = createDecipheriv('aes-256-gcm', this.#cipherKey, bytes.subarray(0, IV_BYTES));
    decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES, -TAG_BYTES)), decipher.final()]).toString();
  }
}

/** Deletes a batch at a time, so that other writers get their turns. */
export async function forgetOldIdempotencyKeys({ db }: Queries): Promise<void> {
  const limit = olderThan(IDEMPOTENCY_KEY_DAYS * 86_400_000);
  const old = db.selectFrom('idempotencyKeys').select('keyHash').where('createdAt', '<', limit).limit(1000);
  while (
    (await db.deleteFrom('idempotencyKeys').where('keyHash', 'in', old).executeTakeFirstOrThrow()).numDeletedRows
  ) {
    await new Promise(setImmediate);
  }
}
