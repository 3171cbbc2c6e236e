import type { FastifyInstance, FastifyReply } from 'fastify';
import { PassThrough } from 'node:stream';
import { parseInput, WaybillError } from '../../database/index.js';
import {
  importFile,
  importOptions,
  type ImportProgress,
  type ImportReport,
  type ImportRequest,
  MAX_IMPORT_BYTES,
  tableInput,
} from '../../warehouse/import/index.js';
import { publicError, type PublicError } from '../errors.js';
import { idempotencyKey } from '../headers.js';
import { mappingRoutes } from './mapping-routes.js';

/** Each import holds its rows in memory. */
const MAX_IMPORTS_AT_ONCE = 4;
const PROGRESS_EVERY_MS = 100;
const JSON_LINES = 'application/x-ndjson';

/** One line of the reply to a caller that accepts JSON lines. The last has the report or the errors. */
export interface ImportLine {
  progress?: ImportProgress;
  report?: ImportReport;
  errors?: PublicError[];
}

async function sendWithProgress(
  reply: FastifyReply,
  run: (onProgress: ImportRequest['onProgress']) => Promise<ImportReport>,
): Promise<void> {
  const lines = new PassThrough();
  const write = (line: ImportLine): boolean => lines.write(`${JSON.stringify(line)}\n`);
  void reply.type(JSON_LINES).send(lines);
  let lastMs = -Infinity;
  try {
    const report = await run((progress) => {
      if (performance.now() - lastMs < PROGRESS_EVERY_MS) return;
      lastMs = performance.now();
      write({ progress });
    });
    write({ report });
  } catch (error) {
    write({ errors: [publicError(error, reply.log)] });
  }
  lines.end();
}

/** `POST /import/TABLE`, with the file as the body and the options in the query string. */
export async function importRoute(server: FastifyInstance): Promise<void> {
  let running = 0;
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  mappingRoutes(server);

  server.post<{ Params: { table: string }; Body: Buffer | undefined }>(
    '/import/:table',
    // The token is checked before the body is read.
    { bodyLimit: MAX_IMPORT_BYTES, onRequest: (request) => server.authorize(request, 'writer') },
    async (request, reply) => {
      const caller = await server.authorize(request, request.params.table === 'data-types' ? 'admin' : 'writer');
      if (request.headers['content-type']?.startsWith('multipart/')) {
        throw new WaybillError('BAD_USER_INPUT', 'Send the file itself as the body, not a form.');
      }
      const hangUp = new AbortController();
      reply.raw.on('close', () => hangUp.abort(new WaybillError('UNAVAILABLE', 'The caller has gone.')));
      const job: ImportRequest = {
        table: parseInput(tableInput, request.params.table),
        bytes: request.body ?? Buffer.alloc(0),
        options: parseInput(importOptions, request.query),
        idempotencyKey: idempotencyKey(request),
        signal: hangUp.signal,
      };
      if (running >= MAX_IMPORTS_AT_ONCE) {
        const message = `${MAX_IMPORTS_AT_ONCE} imports are running. Try again when one has ended.`;
        throw new WaybillError('UNAVAILABLE', message, { retryAfterSeconds: 5 });
      }

      const { database } = server.services;
      running++;
      try {
        if (request.headers.accept?.includes(JSON_LINES)) {
          await sendWithProgress(reply, (onProgress) => importFile(database, caller, { ...job, onProgress }));
        } else {
          const report = await importFile(database, caller, job);
          void reply.code(report.ok ? 200 : 422).send(report);
        }
      } finally {
        running--;
      }
      return reply;
    },
  );
}
