export { createApiServer } from './server.js';
export type { Services } from './services.js';
