import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { type BuiltFile, BuiltFiles, PAGE } from './built-files.js';
import type { PageSettings } from './settings.js';

type WebAppsOptions = { [Name in keyof PageSettings]?: PageSettings[Name] | undefined };

const SECURITY_HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data: blob:",
    "font-src 'self'",
    "connect-src 'self'",
    "manifest-src 'self'",
    "worker-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

/** Serves the floor app at `/floor` and the console at `/console`. The files are public; the data behind them is not. */
export async function webApps(server: FastifyInstance, options: WebAppsOptions): Promise<void> {
  const settings: PageSettings = {
    demo: options.demo ?? false,
    engineOnly: options.engineOnly ?? false,
    signInUrl: options.signInUrl ?? null,
  };
  server.get('/', (_request, reply) => reply.redirect('/console'));
  for (const app of settings.engineOnly ? ['console'] : ['console', 'floor']) {
    const files = new BuiltFiles(app, settings);
    for (const route of [`/${app}`, `/${app}/*`]) {
      server.get<{ Params: { '*'?: string } }>(route, async (request, reply) => {
        const name = request.params['*'] ?? '';
        const isAsset = name.startsWith('assets/');
        // Any other path is a page of the app, which routes in the browser.
        const file = (await files.find(name)) ?? (isAsset ? undefined : await files.find(PAGE));
        if (!file) {
          const reason = isAsset ? 'There is no such file.' : 'The web apps are not built. Run `npm run build`.';
          return reply.code(404).type('text/plain').send(reason);
        }
        // An asset's name holds a hash of its content.
        reply.header('cache-control', isAsset ? 'public, max-age=31536000, immutable' : 'no-cache');
        if (name === 'service-worker.js') reply.header('service-worker-allowed', `/${app}`);
        return send(file, request, reply);
      });
    }
  }
}

function send(file: BuiltFile, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  reply.headers({ ...SECURITY_HEADERS, etag: file.etag, vary: 'accept-encoding' }).type(file.mediaType);
  if (request.headers['if-none-match'] === file.etag) return reply.code(304).send();
  const acceptsGzip = /\bgzip\b(?!;\s*q=0(?![.\d]*[1-9]))/.test(request.headers['accept-encoding'] ?? '');
  if (!acceptsGzip || file.gzipped.length >= file.plain.length) return reply.send(file.plain);
  return reply.header('content-encoding', 'gzip').send(file.gzipped);
}
