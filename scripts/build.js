// Compiles src/ into dist/ and bundles the web apps beside it.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function run(packageName, command, ...args) {
  const manifest = createRequire(import.meta.url).resolve(`${packageName}/package.json`);
  const script = join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin[command]);
  execFileSync(process.execPath, [script, ...args], { cwd: root, stdio: 'inherit' });
}

rmSync(join(root, 'dist'), { recursive: true, force: true });
run('typescript', 'tsc');
await import('./build-engine.js');
await import('./build-flows.js');
await import('./build-web.js');
for (const bin of Object.values(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).bin)) {
  if (existsSync(join(root, bin))) chmodSync(join(root, bin), 0o755);
}
writeFileSync(join(root, 'dist/.built'), '');
