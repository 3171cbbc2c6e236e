import * as oidc from 'openid-client';
import type { ExternalIdentity } from '../../access/index.js';
import { WaybillError } from '../../database/index.js';

const TIMEOUT_SECONDS = 10;
const LOOPBACK_HOSTS = ['127.0.0.1', '[::1]', 'localhost'];

export interface ProviderSettings {
  issuer: string;
  clientId: string;
  clientSecret?: string | undefined;
  /** The claim that lists a user's roles in the first tenant. Dots lead into objects: `realm_access.roles`. */
  rolesClaim?: string | undefined;
  /** For a provider that sends no `email_verified`, and lets nobody choose their own address. */
  trustEmail?: boolean | undefined;
}

/** What the browser keeps between leaving for the provider and coming back. */
export interface Attempt {
  state: string;
  nonce: string;
  verifier: string;
}

function rolesIn(claims: Record<string, unknown>, claim: string): string[] {
  const nested = (): unknown =>
    claim.split('.').reduce<unknown>((value, key) => (value as typeof claims | null)?.[key], claims);
  return [claims[claim] ?? nested()].flat().filter((role) => typeof role === 'string');
}

/** An OpenID Connect provider, used through the authorization code flow with PKCE. */
export class Provider {
  readonly #issuer: URL;
  #configuration: oidc.Configuration | undefined;

  constructor(private readonly settings: ProviderSettings) {
    const issuer = URL.parse(settings.issuer);
    if (issuer?.protocol !== 'https:' && !(issuer?.protocol === 'http:' && LOOPBACK_HOSTS.includes(issuer.hostname))) {
      throw new Error('The OpenID Connect issuer must be an https URL, or an http URL on this machine.');
    }
    this.#issuer = issuer;
  }

  /** On first use, so that a provider that is down does not keep the warehouse from starting. */
  async #discover(): Promise<oidc.Configuration> {
    const { clientId, clientSecret } = this.settings;
    const execute = [
      oidc.enableNonRepudiationChecks,
      ...(this.#issuer.protocol === 'http:' ? [oidc.allowInsecureRequests] : []),
    ];
    const authenticate: oidc.ClientAuth = (server, ...rest) => {
      const takesBasic = server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
      const method = !clientSecret ? oidc.None : takesBasic ? oidc.ClientSecretBasic : oidc.ClientSecretPost;
      method(clientSecret)(server, ...rest);
    };
    try {
      this.#configuration ??= await oidc.discovery(this.#issuer, clientId, {}, authenticate, {
        execute,
        timeout: TIMEOUT_SECONDS,
      });
      return this.#configuration;
    } catch (error) {
      throw new WaybillError('UNAVAILABLE', `The identity provider is not available: ${(error as Error).message}.`);
    }
  }

  async begin(redirectUri: string): Promise<{ url: string; attempt: Attempt }> {
    const attempt = { state: oidc.randomState(), nonce: oidc.randomNonce(), verifier: oidc.randomPKCECodeVerifier() };
    const url = oidc.buildAuthorizationUrl(await this.#discover(), {
      redirect_uri: redirectUri,
      scope: 'openid profile email',
      state: attempt.state,
      nonce: attempt.nonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(attempt.verifier),
      code_challenge_method: 'S256',
    });
    return { url: url.href, attempt };
  }

  async #claims(callback: URL, { state, nonce, verifier }: Attempt): Promise<oidc.IDToken> {
    const configuration = await this.#discover();
    try {
      const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
      const tokens = await oidc.authorizationCodeGrant(configuration, callback, checks);
      const claims = tokens.claims()!;
      if (claims.email || !configuration.serverMetadata().userinfo_endpoint) return claims;
      return {
        ...claims,
        ...(await oidc.fetchUserInfo(configuration, tokens.access_token, claims.sub)),
        iss: claims.iss,
      };
    } catch (failure) {
      const { error, message, cause } = failure as Error & { error?: string };
      const reason = error ?? (cause instanceof Error ? cause.message : message);
      throw new WaybillError('UNAUTHENTICATED', `The identity provider's answer was not accepted: ${reason}.`);
    }
  }

  async finish(callback: URL, attempt: Attempt): Promise<ExternalIdentity> {
    const claims = await this.#claims(callback, attempt);
    const { rolesClaim, trustEmail } = this.settings;
    const text = (value: unknown): string | undefined =>
      typeof value === 'string' && value.trim() ? value : undefined;
    const isVerified =
      claims.email_verified === undefined ? trustEmail : [true, 'true'].includes(claims.email_verified as string);
    return {
      externalId: JSON.stringify([claims.iss, claims.sub]),
      name: text(claims.name) ?? text(claims.preferred_username) ?? text(claims.email) ?? claims.sub,
      email: isVerified ? text(claims.email) : undefined,
      roles: rolesClaim ? rolesIn(claims, rolesClaim) : undefined,
    };
  }
}
