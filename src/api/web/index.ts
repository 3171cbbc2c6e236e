export { webApps, type WebAppsOptions } from './web-apps.js';
