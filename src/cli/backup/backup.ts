import { mkdir, open, readdir, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { checkPages, inspect, isDamage } from '../../engine/storage/inspect.js';
import { fileError } from '../shared/file-errors.js';
import { progressBar } from '../files/progress-bar.js';
import { callSystem, type SystemOptions } from '../shared/running-system.js';
import { DATA_FILES, fingerprintOf, flush, type Manifest, MANIFEST_FILE, parseManifest } from './manifest.js';

const MAX_MANIFEST_BYTES = 64 * 1024;

/** Splits the reply, which is a line with the manifest and then each file, into the folder. */
async function receive(body: ReadableStream<Uint8Array>, folder: string): Promise<Manifest> {
  const reader = body.getReader();
  async function more(): Promise<Uint8Array> {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (!value) throw new Error('the connection broke off');
    return value;
  }
  let rest: Uint8Array = new Uint8Array();
  while (!rest.includes(10) && rest.length < MAX_MANIFEST_BYTES) rest = Buffer.concat([rest, await more()]);
  const lineEnd = rest.indexOf(10) + 1;
  const manifest = parseManifest(new TextDecoder().decode(rest.subarray(0, lineEnd)), 'the reply');
  rest = rest.subarray(lineEnd);

  const bar = progressBar();
  for (const name of DATA_FILES) {
    const { sizeBytes, sha256 } = manifest.files[name];
    const file = await open(join(folder, name), 'wx', 0o600);
    try {
      for (let written = 0; written < sizeBytes;) {
        if (rest.length === 0) rest = await more();
        const { bytesWritten } = await file.write(rest.subarray(0, sizeBytes - written));
        rest = rest.subarray(bytesWritten);
        written += bytesWritten;
        bar.show(name, written, sizeBytes);
      }
      await file.sync();
    } finally {
      bar.clear();
      await file.close();
    }
    if ((await fingerprintOf(join(folder, name))).sha256 !== sha256) throw new Error(`${name} fails its checksum`);
  }
  return manifest;
}

function checkCopy(file: string): void {
  try {
    inspect(file, checkPages);
  } catch (error) {
    if (!isDamage((error as Error).cause)) throw error;
    throw new Error(`the system's ${basename(file)} is damaged. Keep the earlier backups`, { cause: error });
  }
}

export async function runBackup(folder: string, options: SystemOptions): Promise<void> {
  const present = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw fileError('write', folder, error);
    return [];
  });
  if (present.length > 0) throw new Error(`${folder} is not empty. Name a new folder for each backup.`);
  const response = await callSystem(options, '/backup', { method: 'POST' });
  try {
    await mkdir(folder, { recursive: true });
    const manifest = await receive(response.body!, folder);
    // The server copies pages without reading them, and damage must not go unnoticed until the day of the restore.
    for (const name of DATA_FILES) checkCopy(join(folder, name));
    // Written last, so that a backup which broke off cannot pass for a whole one.
    await writeFile(join(folder, MANIFEST_FILE), `${JSON.stringify(manifest, null, 2)}\n`, { flush: true });
    await flush(folder);
    console.log(`Backed up the data as of ${manifest.time} to ${folder}.`);
  } catch (error) {
    await Promise.allSettled([MANIFEST_FILE, ...DATA_FILES].map((name) => rm(join(folder, name))));
    throw fileError('write', `the backup to ${folder}`, error);
  }
}
