// Joins the engine's modules and protobufjs's into one file. Node takes longer to load them one by one than the engine
// takes to start.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { build } from 'vite';
import { protocolDefinitions } from './protocol-definitions.js';

const folder = fileURLToPath(new URL('../dist/engine', import.meta.url));
const PROTOCOL = '\0protocol';

const lazyProtocol = {
  name: 'lazy-protocol',
  enforce: 'pre',
  resolveId: (id) => (id === '@temporalio/proto' ? PROTOCOL : undefined),
  load(id) {
    if (id !== PROTOCOL) return undefined;
    return `import { lazyProtocol } from ${JSON.stringify(`${folder}/protocol/lazy-protocol.js`)};
      export default lazyProtocol(${JSON.stringify(protocolDefinitions())});`;
  },
};

await build({
  configFile: false,
  logLevel: 'error',
  publicDir: false,
  plugins: [lazyProtocol],
  ssr: { noExternal: ['protobufjs', 'long', '@temporalio/proto'] },
  build: {
    ssr: `${folder}/index.js`,
    outDir: folder,
    emptyOutDir: false,
    minify: false,
    target: 'node20',
    rolldownOptions: { output: { format: 'cjs', entryFileNames: 'bundle.cjs', comments: false, strict: true } },
    license: { fileName: 'bundle-licenses.md' },
  },
});

const names = Object.keys(createRequire(import.meta.url)(`${folder}/bundle.cjs`)).join(', ');
writeFileSync(`${folder}/index.js`, `import bundle from './bundle.cjs';\n\nexport const { ${names} } = bundle;\n`);

// V8 takes bytecode only under the flags that it was stored with, so they are put back first.
const { BYTECODE, compileEngine } = await import('../dist/cli/engine/compiled-engine.js');
setFlagsFromString('--no-lazy');
const script = compileEngine();
setFlagsFromString('--lazy');
writeFileSync(BYTECODE, script.createCachedData());
