export { consoleApi, type ConsoleApiOptions } from './console-api.js';
export { startConsoleServer } from './console-server.js';
