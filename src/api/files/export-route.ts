import type { FastifyInstance } from 'fastify';
import { parseInput, WaybillError } from '../../database/index.js';
import { exportedTableInput, exportOptions, exportTable } from '../../warehouse/export/index.js';
import { STALLED_READER_MS } from '../traffic.js';

/** Each export holds its rows in memory until they are sent. */
const MAX_EXPORTS_AT_ONCE = 4;

const MEDIA_TYPES = {
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};

/** `GET /export/TABLE?format=csv|xlsx` */
export async function exportRoute(server: FastifyInstance): Promise<void> {
  let running = 0;
  server.get<{ Params: { table: string } }>('/export/:table', async (request, reply) => {
    const caller = await server.authorize(request, 'reader');
    const table = parseInput(exportedTableInput, request.params.table);
    const options = parseInput(exportOptions, request.query);
    const { format } = options;
    if (running >= MAX_EXPORTS_AT_ONCE) {
      const message = `${MAX_EXPORTS_AT_ONCE} exports are running. Try again when one has ended.`;
      throw new WaybillError('UNAVAILABLE', message, { retryAfterSeconds: 5 });
    }
    running++;
    try {
      const file = await exportTable(server.services.database.scope(caller), table, options);
      reply.raw.setTimeout(STALLED_READER_MS);
      return await reply
        .type(MEDIA_TYPES[format])
        .header('content-disposition', `attachment; filename="${table}.${format}"`)
        .header('cache-control', 'no-store')
        .send(file);
    } finally {
      running--;
    }
  });
}
