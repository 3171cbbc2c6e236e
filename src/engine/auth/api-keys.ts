import { createHash } from 'node:crypto';
import { Code, permissionDenied, ServiceError, unavailable } from '../protocol/errors.js';
import type { ApiKey, Authenticate, LimitedGrant } from './options.js';

const MIN_KEY_LENGTH = 16;
/** What an HTTP bearer token may consist of. */
const KEY_CHARACTERS = /^[\w.~+/=-]+$/;
const HEALTH_CHECK = 'check';
/**
 * These calls name no namespace and reveal nothing about one. A list of namespaces shows only those that the caller may
 * use.
 */
const OPEN_TO_EVERY_KEY = new Set(['getSystemInfo', 'getClusterInfo', 'getSearchAttributes', 'listNamespaces']);

/** What a caller may do. Undefined stands for everything, in every namespace and to the engine itself. */
export type Grant = LimitedGrant | undefined;

export class ApiKeys {
  /** By digest, so that the time a lookup takes says nothing about a key. */
  readonly #grants = new Map<string, Grant>();

  /** Error messages name a key by its position in the list, never by its value, since they end up in logs. */
  constructor(
    keys: readonly ApiKey[] = [],
    private readonly authenticate?: Authenticate,
  ) {
    for (const [at, { key, namespaces }] of keys.entries()) {
      const problem =
        (!KEY_CHARACTERS.test(key) && 'may have only letters, digits and . _ ~ + / = -') ||
        (key.length < MIN_KEY_LENGTH && `must have at least ${MIN_KEY_LENGTH} characters`) ||
        (this.#grants.has(digest(key)) && 'is the same as an earlier one') ||
        (namespaces &&
          (namespaces.length === 0 || namespaces.includes('')) &&
          'has an empty list of namespaces or an empty name in it');
      if (problem) throw new Error(`API key number ${at + 1} ${problem}.`);
      this.#grants.set(digest(key), namespaces && { namespaces: new Set(namespaces) });
    }
  }

  get isEmpty(): boolean {
    return this.#grants.size === 0 && !this.authenticate;
  }

  /** Throws UNAUTHENTICATED. It needs only the header, so that a stranger's request is never read. */
  grantFor(method: string, authorization: string | undefined, source = ''): Grant | Promise<Grant> {
    if (this.isEmpty || method === HEALTH_CHECK) return undefined;
    const key = /^bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
    if (!key)
      throw new ServiceError(
        Code.UNAUTHENTICATED,
        'This engine needs an API key, sent as "authorization: Bearer KEY".',
      );
    const known = digest(key);
    return this.#grants.has(known) ? this.#grants.get(known) : this.#ask(key, source);
  }

  async #ask(key: string, source: string): Promise<Grant> {
    const grant = await this.authenticate?.(key, source).catch(() => {
      throw unavailable('The API key cannot be checked now.');
    });
    if (!grant) throw new ServiceError(Code.UNAUTHENTICATED, 'The API key is not valid.');
    return grant;
  }
}

/** Throws PERMISSION_DENIED. Every handler acts within the namespace that its request names. */
export function checkGrant(grant: Grant, method: string, request: { namespace?: string }): void {
  if (!grant) return;
  const { namespace } = request;
  const refusal = grant.refusalOf?.(method, request);
  if (refusal) throw permissionDenied(refusal);
  if (OPEN_TO_EVERY_KEY.has(method) || (namespace && grant.namespaces.has(namespace))) return;
  throw permissionDenied(
    namespace
      ? `The API key is not good for namespace ${namespace}.`
      : 'The API key is limited to its namespaces, and this call names none.',
  );
}

function digest(key: string): string {
  return createHash('sha256').update(key).digest('base64');
}
