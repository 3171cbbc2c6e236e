// Joins the engine's modules into its entry file. Node takes longer to load them one by one than the engine takes to start.
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const folder = fileURLToPath(new URL('../dist/engine', import.meta.url));

await build({
  configFile: false,
  logLevel: 'error',
  publicDir: false,
  ssr: { external: true },
  build: { ssr: `${folder}/index.js`, outDir: folder, emptyOutDir: false, minify: false, target: 'node20' },
});
