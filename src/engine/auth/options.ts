import { X509Certificate } from 'node:crypto';
import { BlockList } from 'node:net';
import { createSecureContext, type TlsOptions } from 'node:tls';

export interface ApiKey {
  /** What clients send as `authorization: Bearer KEY`. */
  key: string;
  /** The namespaces that it is good for. Without this it is good for all, and for managing the engine. */
  namespaces?: readonly string[];
}

export interface LimitedGrant {
  namespaces: ReadonlySet<string>;
  /** Why a call in one of those namespaces is refused all the same, if it is. */
  refusalOf?(method: string, request: object): string | undefined;
}

/** Says what a key allows, or gives undefined for one that is not valid. `source` is the caller's IP address. */
export type Authenticate = (key: string, source: string) => Promise<LimitedGrant | undefined>;

/** Who may call the engine over the network. Calls in process are always allowed. */
export interface AccessOptions {
  /** If any keys are given, every call needs one of them. */
  apiKeys?: readonly ApiKey[];
  /**
   * Is asked about each key that is not among `apiKeys`. With it, every call needs a key.
   * @internal
   */
  authenticate?: Authenticate;
  /** In PEM form. With `clientCa`, clients need a certificate that it has signed. */
  tls?: { cert: string | Buffer; key: string | Buffer; clientCa?: string | Buffer };
  /** Lets an engine that is not on loopback serve anyone who can reach it. */
  insecure?: boolean;
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export function isLoopback(host: string): boolean {
  return host.toLowerCase() === 'localhost' || LOOPBACK.check(host, host.includes(':') ? 'ipv6' : 'ipv4');
}

/** Throws unless only this machine, or only callers who prove who they are, could use an engine on `host`. */
export function checkExposure(host: string, options: AccessOptions): void {
  const { apiKeys, authenticate, tls, insecure } = options;
  if (isLoopback(host) || apiKeys?.length || authenticate || tls?.clientCa || insecure) return;
  throw new Error(
    `On ${host || 'every address'}, anyone who can reach the engine could use it. Give it an API key (--grpc-api-key), ` +
      'require client certificates (--grpc-tls-client-ca), or accept that with --grpc-insecure.',
  );
}

/** Node would accept an unreadable authority and then refuse every client, so each part is tried here. */
export function tlsOptions({ cert, key, clientCa }: NonNullable<AccessOptions['tls']>): TlsOptions {
  attempt('The TLS certificate is not a certificate in PEM form', () => new X509Certificate(cert));
  attempt('The TLS key is not the unencrypted PEM key of the certificate', () => {
    if (!key.length) throw new Error('it is empty');
    createSecureContext({ cert, key });
  });
  if (clientCa === undefined) return { cert, key };
  attempt('The client CA is not a certificate in PEM form', () => new X509Certificate(clientCa));
  return { cert, key, ca: clientCa, requestCert: true, rejectUnauthorized: true };
}

function attempt(problem: string, work: () => unknown): void {
  try {
    work();
  } catch (error) {
    throw new Error(`${problem} (${(error as Error).message}).`, { cause: error });
  }
}
