// Bundles the web apps into dist/web. Each is built alone, so that the floor app carries nothing of the console.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));

for (const app of ['console', 'floor']) {
  await build({
    configFile: false,
    logLevel: 'warn',
    root: path(`web/${app}`),
    base: `/${app}/`,
    build: {
      outDir: path(`dist/web/${app}`),
      emptyOutDir: true,
      // The content security policy allows no font or script in a data: URL.
      assetsInlineLimit: 0,
      license: { fileName: 'licenses.md' },
      reportCompressedSize: false,
      rolldownOptions: { checks: { pluginTimings: false } },
    },
  });
}

// The assets' names hold hashes of their content, so listing them also makes browsers see a changed worker.
const assets = readdirSync(path('dist/web/floor/assets')).map((name) => `/floor/assets/${name}`);
const serviceWorker = path('dist/web/floor/service-worker.js');
writeFileSync(
  serviceWorker,
  readFileSync(serviceWorker, 'utf8').replace('ASSETS = []', `ASSETS = ${JSON.stringify(assets)}`),
);
