import { ensureFirstTenant } from '../../src/access/index.js';
import { createApiServer } from '../../src/api/index.js';
import { ADMIN_TOKEN, apiCaller } from './api-caller.js';
import { openTestDatabase } from './database.js';

export { ADMIN_TOKEN, apiCaller };

/** Serves the API from an open database, with no engine and no router. `extend` may add routes. */
export async function serveApi(database, { services, extend } = {}) {
  const { tenant } = await ensureFirstTenant(database, { adminToken: ADMIN_TOKEN, timeZone: 'UTC' });
  const server = createApiServer({ services: { database, ...services } });
  await extend?.(server);
  const url = await server.listen({ host: '127.0.0.1', port: 0 });
  return { url, server, database, tenant, admin: apiCaller(url, ADMIN_TOKEN) };
}

/** `serveApi` on an empty database of this run's dialect. */
export async function startTestApi({ onQuery, ...options } = {}) {
  const opened = await openTestDatabase({ onQuery });
  const api = await serveApi(opened.database, options);
  return {
    ...api,
    async close() {
      await api.server.close();
      await opened.close();
    },
  };
}
