import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { findTenant, FIRST_NAMESPACE, signInExternally, systemCaller } from '../../access/index.js';
import { parseInput, WaybillError } from '../../database/index.js';
import { publicError } from '../errors.js';
import { Provider, type ProviderSettings } from './provider.js';

export const SIGN_IN_PATH = '/auth/sign-in';
const CALLBACK_PATH = '/auth/callback';
const COOKIE = 'waybill_sign_in';
const ATTEMPT_SECONDS = 600;

const destination = z.object({
  app: z.enum(['console', 'floor']).default('console'),
  tenant: z.string().max(100).default(FIRST_NAMESPACE),
});
const pendingSignIn = destination.extend({ state: z.string(), nonce: z.string(), verifier: z.string() });

export interface SignInOptions extends ProviderSettings {
  /** Where browsers reach this server. Default: where each request was sent. */
  publicUrl?: string | undefined;
}

function readCookie(request: FastifyRequest): z.output<typeof pendingSignIn> | undefined {
  const value = new RegExp(`(?:^|; *)${COOKIE}=([\\w-]+)`).exec(request.headers.cookie ?? '')?.[1] ?? '';
  try {
    return parseInput(pendingSignIn, JSON.parse(Buffer.from(value, 'base64url').toString()));
  } catch {
    return undefined;
  }
}

/** Sign-in through an OpenID Connect provider. It ends at a web app, with a token or an error in the fragment. */
export async function signInRoutes(server: FastifyInstance, options: SignInOptions): Promise<void> {
  const { database } = server.services;
  const provider = new Provider(options);
  if (options.publicUrl && !/^https?:$/.test(URL.parse(options.publicUrl)?.protocol ?? '')) {
    throw new Error('The public URL must begin with http:// or https://.');
  }
  const callbackUrl = (request: FastifyRequest): URL =>
    new URL(CALLBACK_PATH, options.publicUrl ?? `${request.protocol}://${request.host}`);

  function setCookie(reply: FastifyReply, value: string, maxAgeSeconds: number): void {
    const secure = callbackUrl(reply.request).protocol === 'https:' ? '; Secure' : '';
    reply.header(
      'set-cookie',
      `${COOKIE}=${value}; Path=/auth; Max-Age=${maxAgeSeconds}; HttpOnly; SameSite=Lax${secure}`,
    );
  }

  async function redirect(reply: FastifyReply, app: string, findTarget: () => Promise<string>): Promise<FastifyReply> {
    const target = await findTarget().catch(
      (error: unknown) => `/${app}#error=${encodeURIComponent(publicError(error, reply.log).message)}`,
    );
    return reply.headers({ 'cache-control': 'no-store', 'referrer-policy': 'no-referrer' }).redirect(target);
  }

  server.get(SIGN_IN_PATH, (request, reply) => {
    const wanted = parseInput(destination, request.query);
    return redirect(reply, wanted.app, async () => {
      const { url, attempt } = await provider.begin(callbackUrl(request).href);
      setCookie(reply, Buffer.from(JSON.stringify({ ...wanted, ...attempt })).toString('base64url'), ATTEMPT_SECONDS);
      return url;
    });
  });

  server.get(CALLBACK_PATH, (request, reply) => {
    const pending = readCookie(request);
    return redirect(reply, pending?.app ?? 'console', async () => {
      if (!pending)
        throw new WaybillError('UNAUTHENTICATED', 'The sign-in took too long, or began in another browser.');
      setCookie(reply, '', 0);
      const callback = callbackUrl(request);
      callback.search = new URL(request.url, callback).search;
      const identity = await provider.finish(callback, pending);
      const tenant = await findTenant(database, pending.tenant);
      if (!tenant) throw new WaybillError('NOT_FOUND', `There is no tenant "${pending.tenant}".`);
      // The provider is the operator's, and has no say over who may enter another tenant.
      const roles = tenant.namespace === FIRST_NAMESPACE ? identity.roles : undefined;
      const { token } = await database.change(systemCaller(tenant), (change) =>
        signInExternally(change, { ...identity, roles }),
      );
      return `/${pending.app}#token=${token}`;
    });
  });
}
