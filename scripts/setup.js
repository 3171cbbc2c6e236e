// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
// It is also `prepare`, which npm runs for a pack, for a git URL, and for every project that links to this copy.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const SOURCES = ['src', 'web', 'scripts', 'tsconfig.json', 'package-lock.json'];

/** Prints to standard error, which leaves the output of `npm pack` to the tarball's name. */
function npm(command) {
  execSync(`npm ${command}`, { cwd: root, stdio: ['inherit', 2, 2] });
}

function changedAtMs(path) {
  const full = join(root, path);
  if (!existsSync(full)) return 0;
  const inside = statSync(full).isDirectory() ? readdirSync(full, { recursive: true }) : [];
  return Math.max(...['', ...inside].map((name) => statSync(join(full, name)).mtimeMs));
}

// An installed copy comes built, and has no sources.
if (!existsSync(join(root, 'src'))) process.exit(0);

// npm writes that file last, so an install that was cut short lacks it. Other package managers never write it.
const installed = process.env.npm_lifecycle_event === 'prepare' ? 'node_modules' : 'node_modules/.package-lock.json';
if (!existsSync(join(root, installed))) {
  console.error(
    'Installing dependencies. Where no prebuilt SQLite can be fetched, compiling it takes about two minutes.',
  );
  npm('ci --include=dev --global=false --dry-run=false');
}
if (changedAtMs('dist/.built') < Math.max(...SOURCES.map(changedAtMs))) {
  console.error('Building.');
  npm('run --silent build');
}
