export { consoleApi } from './console-api.js';
export { startConsoleServer } from './console-server.js';
