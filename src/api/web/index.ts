export { webApps } from './web-apps.js';
