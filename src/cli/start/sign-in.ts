import type { FastifyInstance } from 'fastify';
import type { StartFlags } from './command.js';

/** Adds sign-in through OpenID Connect if the flags ask for it, and returns where that starts. */
export async function addSignIn(server: FastifyInstance, flags: StartFlags): Promise<string | undefined> {
  const { oidcIssuer: issuer, oidcClientId: clientId } = flags;
  const isWanted = issuer ?? clientId ?? flags.oidcClientSecret ?? flags.oidcRolesClaim ?? flags.oidcTrustEmail;
  if (isWanted === undefined) return undefined;
  if (!issuer || !clientId) throw new Error('Give both --oidc-issuer and --oidc-client-id.');
  const { SIGN_IN_PATH, signInRoutes } = await import('../../api/sign-in/index.js');
  await server.register(signInRoutes, {
    issuer,
    clientId,
    clientSecret: flags.oidcClientSecret,
    rolesClaim: flags.oidcRolesClaim,
    trustEmail: flags.oidcTrustEmail,
    publicUrl: flags.publicUrl,
  });
  return SIGN_IN_PATH;
}
