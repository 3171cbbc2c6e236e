import type { FastifyInstance } from 'fastify';
import { idInput, IdempotencyRecord, parseInput, sha256 } from '../database/index.js';
import {
  type Attachment,
  attachmentDetails,
  createAttachment,
  MAX_ATTACHMENT_BYTES,
  readAttachment,
} from '../warehouse/index.js';
import { idempotencyKey } from './headers.js';

/** Files travel as plain bodies, since Base64 in JSON would have to be parsed and held several times over. */
export async function attachmentRoutes(server: FastifyInstance): Promise<void> {
  const { database } = server.services;
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  server.addHook('onRequest', async (request) => {
    await server.authorize(request, request.method === 'POST' ? 'writer' : 'reader');
  });

  server.post('/attachments', { bodyLimit: MAX_ATTACHMENT_BYTES }, async (request, reply) => {
    const caller = await server.authorize(request, 'writer');
    const mediaType = request.headers['content-type']?.split(';')[0] ?? 'application/octet-stream';
    const details = parseInput(attachmentDetails.omit({ data: true }), { ...(request.query as object), mediaType });
    const content = (request.body as Buffer | undefined) ?? Buffer.alloc(0);
    const key = idempotencyKey(request);
    const record = key
      ? new IdempotencyRecord(database.scope(caller), [key, 0], ['upload', details, sha256(content)])
      : undefined;
    const attachment = await database.change(caller, async (change) => {
      const first = await record?.find<Attachment>(change);
      if (first) return first;
      const made = await createAttachment(change, { ...details, content });
      await record?.save(change, made);
      return made;
    });
    return reply.code(201).header('location', `/attachments/${attachment.id}`).send(attachment);
  });

  server.get<{ Params: { id: string } }>('/attachments/:id', async (request, reply) => {
    const scope = database.scope(await server.authorize(request, 'reader'));
    const { name, mediaType, content } = await readAttachment(scope, parseInput(idInput, request.params.id));
    const encodedName = encodeURIComponent(name).replaceAll(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
    // A download, never a page: an uploaded HTML file must not run on this origin.
    return reply
      .type(mediaType)
      .headers({
        'content-disposition': `attachment; filename*=UTF-8''${encodedName}`,
        'content-security-policy': "sandbox; default-src 'none'",
        'x-content-type-options': 'nosniff',
        'cache-control': 'private, no-cache',
      })
      .send(content);
  });
}
