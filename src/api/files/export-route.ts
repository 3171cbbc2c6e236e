import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { parseInput } from '../../database/index.js';
import { exportTable } from '../../warehouse/export/index.js';
import { tableInput } from '../../warehouse/import/index.js';

const MEDIA_TYPES = {
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};

const exportOptions = z.strictObject({ format: z.enum(['csv', 'xlsx']).default('csv') });

/** `GET /export/TABLE?format=csv|xlsx` */
export async function exportRoute(server: FastifyInstance): Promise<void> {
  server.get<{ Params: { table: string } }>('/export/:table', async (request, reply) => {
    const caller = await server.authorize(request, 'reader');
    const table = parseInput(tableInput, request.params.table);
    const { format } = parseInput(exportOptions, request.query);
    const file = await exportTable(server.services.database.scope(caller), table, format);
    return await reply
      .type(MEDIA_TYPES[format])
      .header('content-disposition', `attachment; filename="${table}.${format}"`)
      .header('cache-control', 'no-store')
      .send(file);
  });
}
