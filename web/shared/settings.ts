import type { PageSettings } from '../../src/api/web/settings.js';

const encoded = document.querySelector<HTMLMetaElement>('meta[name="settings"]')?.content ?? '';

export const settings = JSON.parse(decodeURIComponent(encoded)) as PageSettings;
