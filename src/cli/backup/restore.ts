import { existsSync } from 'node:fs';
import { copyFile, mkdir, readFile, realpath, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { lockAgainstOtherProcesses } from '../../database/sqlite.js';
import { fileError } from '../shared/file-errors.js';
import { WAREHOUSE_FILE } from '../data/storage.js';
import { DATA_FILES, fingerprintOf, flush, type Manifest, MANIFEST_FILE, parseManifest } from './manifest.js';

/** A log that is left beside another database's file would be played into it. */
const STORED_FILES = DATA_FILES.flatMap((name) => [name, `${name}-wal`, `${name}-shm`]);

async function readManifest(folder: string): Promise<Manifest> {
  const path = join(folder, MANIFEST_FILE);
  if (!existsSync(path)) throw new Error(`${folder} is not a complete backup: it has no ${MANIFEST_FILE}.`);
  return parseManifest(await readFile(path, 'utf8'), path);
}

async function copyChecked(source: string, target: string, sha256: string): Promise<void> {
  await copyFile(source, target).catch((error: unknown) => {
    throw existsSync(source) ? fileError('write', target, error) : fileError('read', source, error);
  });
  await flush(target);
  if ((await fingerprintOf(target)).sha256 !== sha256) throw new Error(`${source} is damaged: it fails its checksum.`);
}

async function moveAside(data: string, names: string[]): Promise<void> {
  const aside = join(data, `replaced-${new Date().toISOString().replaceAll(/[:.]/g, '-')}`);
  await mkdir(aside);
  for (const name of names) await rename(join(data, name), join(aside, name));
  console.log(`Moved the earlier data to ${aside}.`);
}

export async function runRestore(
  folder: string,
  { data, replace }: { data: string; replace?: boolean },
): Promise<void> {
  const manifest = await readManifest(folder);
  let lock: { close(): void };
  try {
    await mkdir(data, { recursive: true });
    if ((await realpath(data)) === (await realpath(folder))) throw new Error('it is the backup itself.');
    lock = lockAgainstOtherProcesses(join(data, WAREHOUSE_FILE));
  } catch (cause) {
    throw new Error(`Cannot restore into ${data}: ${(cause as Error).message}`, { cause });
  }
  const partial = (name: string): string => join(data, `${name}.restoring`);
  try {
    const present = STORED_FILES.filter((name) => existsSync(join(data, name)));
    if (present.length > 0 && !replace) {
      throw new Error(`${data} has data. Name another folder with --data, or add --replace to move that data aside.`);
    }
    for (const name of DATA_FILES) await copyChecked(join(folder, name), partial(name), manifest.files[name].sha256);
    if (present.length > 0) await moveAside(data, present);
    for (const name of DATA_FILES) await rename(partial(name), join(data, name));
    await flush(data);
  } finally {
    await Promise.allSettled(DATA_FILES.map((name) => rm(partial(name))));
    lock.close();
  }
  console.log(`Restored the data as of ${manifest.time} into ${data}.`);
}
