import type { FastifyInstance } from 'fastify';
import { FIRST_NAMESPACE, hasAccess } from '../access/index.js';
import { idInput, parseInput } from '../database/index.js';
import { callService, listLoadRuns, parsePlan, startLoadRun, stopLoadRun } from '../load/index.js';
import type { LoadOverview } from '../load/model.js';
import { bearerToken } from './headers.js';

/** What `waybill load`, the console and a scenario's workers call. A scenario starts processes, so it is an operator's. */
export async function loadRoutes(server: FastifyInstance): Promise<void> {
  const { database } = server.services;

  server.get('/load/runs', async (request, reply): Promise<LoadOverview> => {
    const caller = await server.authorize(request, 'reader');
    reply.header('cache-control', 'no-store');
    const runs = caller.namespace === FIRST_NAMESPACE ? await listLoadRuns(database) : [];
    return { canRun: hasAccess(caller, 'operator'), runs };
  });

  server.post('/load/runs', async (request) => {
    const caller = await server.authorize(request, 'operator');
    return await startLoadRun(database, parsePlan(request.body), caller.name);
  });

  server.post<{ Params: { id: string } }>('/load/runs/:id/stop', async (request) => {
    await server.authorize(request, 'operator');
    return await stopLoadRun(database, parseInput(idInput, request.params.id));
  });

  server.post('/load/calls', (request) => callService(database, bearerToken(request) ?? '', request.body));
}
