// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function changedAtMs(path) {
  const full = join(root, path);
  if (!existsSync(full)) return 0;
  const inside = statSync(full).isDirectory() ? readdirSync(full, { recursive: true }) : [];
  return Math.max(...['', ...inside].map((name) => statSync(join(full, name)).mtimeMs));
}

if (!existsSync(join(root, 'node_modules/.package-lock.json'))) {
  console.log(
    'Installing dependencies. Where no prebuilt SQLite can be fetched, compiling it takes about two minutes.',
  );
  execSync('npm ci --include=dev', { cwd: root, stdio: 'inherit' });
}
if (changedAtMs('dist/.built') < Math.max(...['src', 'web', 'package-lock.json'].map(changedAtMs))) {
  console.log('Building.');
  execSync('npm run --silent build', { cwd: root, stdio: 'inherit' });
}
