import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { type Compilation, MANIFEST_PATH, type OutputFile } from './compile.js';
import { GENERATED_HEADER } from './emit/text.js';
import { compareManifests, type WorkflowChange } from './manifest.js';

/** How a folder differs from a compilation. */
export interface Drift {
  /** The generated files that are missing or differ, and the missing starters. */
  stale: string[];
  /** What the hand-written files do not mention although the diagram needs it, as `activities.ts: name`. */
  unwritten: string[];
  /** For each workflow that the folder held, if its code changes. */
  changes: WorkflowChange[];
}

/** Git may have changed the line ends. */
async function readText(path: string): Promise<string | undefined> {
  try {
    return (await readFile(path, 'utf8')).replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** This is only an early hint at what a changed diagram has added. The type checker does the full check. */
function unwrittenIn({ path, text }: OutputFile, written: string): string[] {
  if ((path !== 'activities.ts' && path !== 'screens.ts') || /^export \*/m.test(written)) return [];
  const words = new Set(written.match(/[\p{L}\p{N}_$]+/gu));
  return [...text.matchAll(/^export (?:async function|const) ([^\s(]+)/gm)]
    .filter(([, name]) => !words.has(name!))
    .map(([, name]) => `${path}: ${name}`);
}

/** Compares a folder with a compilation, and changes nothing. */
export async function findDrift({ ok, files }: Compilation, folder: string): Promise<Drift> {
  if (!ok) throw new Error('The diagram has errors, so there is no code.');
  const present = new Map<string, string | undefined>();
  for (const { path } of files) present.set(path, await readText(join(folder, path)));

  const drift: Drift = { stale: [], unwritten: [], changes: [] };
  for (const file of files) {
    const text = present.get(file.path);
    if (text === undefined || (!file.starter && text !== file.text)) drift.stale.push(file.path);
    else if (file.starter) drift.unwritten.push(...unwrittenIn(file, text));
  }
  const generated = files.filter(({ starter }) => !starter).map(({ path }) => path);
  if (
    generated.some((path) => present.get(path) !== undefined) &&
    generated.some((path) => drift.stale.includes(path))
  ) {
    const manifest = files.find(({ path }) => path === MANIFEST_PATH)!;
    drift.changes = compareManifests(present.get(MANIFEST_PATH) ?? '', manifest.text);
  }
  return drift;
}

/** Writes the generated files, and the starters that are missing. Returns how the folder differed. */
export async function writeCompilation(compilation: Compilation, folder: string): Promise<Drift> {
  const drift = await findDrift(compilation, folder);
  const stale = compilation.files.filter(({ path }) => drift.stale.includes(path));
  for (const { path, text } of stale.filter((file) => file.text.startsWith(GENERATED_HEADER))) {
    const present = (await readText(join(folder, path))) ?? text;
    if (present !== '' && !present.includes(GENERATED_HEADER)) {
      throw new Error(`${join(folder, path)} was not written by this command. Move it, or choose another folder.`);
    }
  }
  // The manifest is written last. If the compiler is interrupted, its next run then reports the same changes again.
  stale.sort((first, second) => Number(first.path === MANIFEST_PATH) - Number(second.path === MANIFEST_PATH));
  for (const { path, text, starter } of stale) {
    const target = join(folder, path);
    await mkdir(dirname(target), { recursive: true });
    await writeFile(starter ? target : `${target}.new`, text, { flag: starter ? 'wx' : 'w' });
    if (!starter) await rename(`${target}.new`, target);
  }
  return drift;
}
