import { cpSync, existsSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const PACKAGE_ROOT = fileURLToPath(new URL('../../..', import.meta.url));

type Versions = Record<string, string | undefined>;
interface Manifest {
  dependencies?: Versions;
  devDependencies?: Versions;
  allowScripts?: unknown;
}

function readManifest(folder: string): Manifest {
  const file = join(folder, 'package.json');
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Manifest) : {};
}

/** Where this Waybill was installed from: a git URL, a tarball or a version. A checkout or a global install has none. */
function installedFrom(): string | undefined {
  if (basename(dirname(PACKAGE_ROOT)) !== 'node_modules') return undefined;
  const owner = resolve(PACKAGE_ROOT, '../..');
  const { dependencies, devDependencies } = readManifest(owner);
  const source = dependencies?.waybill ?? devDependencies?.waybill;
  return source?.startsWith('file:') ? `file:${resolve(owner, source.slice('file:'.length))}` : source;
}

/**
 * A workflow's bundle must hold one copy of Temporal's SDK, so the project gets the very one that Waybill uses. It gets
 * each of its packages, since Waybill's types name them.
 */
function dependenciesFor(own: Manifest): Versions {
  const source = installedFrom();
  const linkTo = (name: string): string =>
    `file:${dirname(createRequire(import.meta.url).resolve(`${name}/package.json`))}`;
  const sdk = Object.entries(own.dependencies ?? {}).filter(([name]) => name.startsWith('@temporalio/'));
  return {
    ...Object.fromEntries(sdk.map(([name, version]) => [name, source ? version : linkTo(name)])),
    waybill: source ?? `file:${resolve(PACKAGE_ROOT)}`,
  };
}

function manifestFor(folder: string): object {
  const own = readManifest(PACKAGE_ROOT);
  const tools = { ...own.dependencies, ...own.devDependencies };
  const words = basename(folder)
    .normalize('NFKD')
    .replace(/\p{Mark}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g);
  return {
    name: words?.join('-').slice(0, 100) ?? 'workflows',
    private: true,
    type: 'module',
    scripts: {
      start: 'waybill worker',
      dev: 'waybill worker --watch',
      test: 'tsx --test test/*.test.ts',
      typecheck: 'tsc',
    },
    dependencies: dependenciesFor(own),
    devDependencies: Object.fromEntries(['@types/node', 'tsx', 'typescript'].map((name) => [name, tools[name]])),
    allowScripts: own.allowScripts,
  };
}

export function init(given: string): void {
  const folder = resolve(given);
  if (existsSync(folder)) {
    if (!statSync(folder).isDirectory()) throw new Error(`${given} is a file. Name a new or empty folder.`);
    const [found] = readdirSync(folder).filter((name) => name !== '.git' && name !== '.DS_Store');
    if (found) throw new Error(`${given} already holds ${found}. Name a new or empty folder.`);
  }
  const manifest = manifestFor(folder);
  cpSync(join(PACKAGE_ROOT, 'templates/project'), folder, { recursive: true });
  // npm leaves a file named .gitignore out of a package.
  renameSync(join(folder, 'gitignore'), join(folder, '.gitignore'));
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
  console.log(
    `Wrote a project to ${given}. In that folder, run:\n\n  npm install\n  npm test\n\nIts README.md goes on from there.`,
  );
}
