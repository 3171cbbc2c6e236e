export { type ApiServerOptions, createApiServer } from './server.js';
export type { Services } from './services.js';
