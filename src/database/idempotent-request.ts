import { IdempotencyRecord } from './idempotency.js';
import type { TenantScope } from './scope.js';

/**
 * A request that calls the engine, and so cannot store its Idempotency-Key in one transaction with its effect. It
 * stores what it is about to do first, so that a repeat, after a crash or in another process, does the very same.
 */
export class IdempotentRequest {
  /** Without a `key`, nothing is stored. */
  constructor(
    private readonly scope: TenantScope,
    private readonly key: unknown,
    private readonly request: unknown,
  ) {}

  /** The same for each use of the key. */
  get keyHash(): string | undefined {
    return this.#record(this.scope, this.key)?.keyHash;
  }

  /** The first reply to the request, or else that of `act`. */
  reply<Value>(act: () => Promise<Value>): Promise<Value> {
    return this.#firstOf(this.scope, this.key, act);
  }

  /** What the first attempt that came this far chose. Given a transaction, it is stored in that. */
  decide<Value>(name: string, choose: () => Promise<Value>, scope = this.scope): Promise<Value> {
    return this.#firstOf(scope, { decision: name, key: this.key }, choose);
  }

  #record(scope: TenantScope, key: unknown): IdempotencyRecord | undefined {
    return this.key === undefined ? undefined : new IdempotencyRecord(scope, key, this.request);
  }

  async #firstOf<Value>(scope: TenantScope, key: unknown, make: () => Promise<Value>): Promise<Value> {
    const record = this.#record(scope, key);
    if (!record) return await make();
    const first = await record.find<{ value: Value }>(scope);
    if (first) return first.value;
    await record.save(scope, { value: await make() });
    // Another attempt may have stored its own meanwhile.
    return (await record.find<{ value: Value }>(scope))!.value;
  }
}
