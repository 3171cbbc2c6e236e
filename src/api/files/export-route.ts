import type { FastifyInstance } from 'fastify';
import { parseInput } from '../../database/index.js';
import { exportedTableInput, exportOptions, exportTable } from '../../warehouse/export/index.js';

const MEDIA_TYPES = {
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};

/** `GET /export/TABLE?format=csv|xlsx` */
export async function exportRoute(server: FastifyInstance): Promise<void> {
  server.get<{ Params: { table: string } }>('/export/:table', async (request, reply) => {
    const caller = await server.authorize(request, 'reader');
    const table = parseInput(exportedTableInput, request.params.table);
    const options = parseInput(exportOptions, request.query);
    const { format } = options;
    const file = await exportTable(server.services.database.scope(caller), table, options);
    return await reply
      .type(MEDIA_TYPES[format])
      .header('content-disposition', `attachment; filename="${table}.${format}"`)
      .header('cache-control', 'no-store')
      .send(file);
  });
}
