import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { codeInput, parseInput } from '../../database/index.js';
import { deleteMapping, listMappings, tableInput } from '../../warehouse/import/index.js';

const mappingName = z.strictObject({ table: tableInput, name: codeInput });

/** `GET /import/mappings` and `DELETE /import/mappings?table=TABLE&name=NAME`. An import saves a mapping. */
export function mappingRoutes(server: FastifyInstance): void {
  server.get('/import/mappings', async (request) => {
    const caller = await server.authorize(request, 'reader');
    return { mappings: await listMappings(server.services.database.scope(caller)) };
  });
  server.delete('/import/mappings', async (request, reply) => {
    const caller = await server.authorize(request, 'writer');
    const { table, name } = parseInput(mappingName, request.query);
    await server.services.database.change(caller, (change) => deleteMapping(change, table, name));
    return await reply.code(204).send();
  });
}
