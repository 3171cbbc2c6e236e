import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { z } from 'zod';
import { ENGINE_FILE, WAREHOUSE_FILE } from '../data/storage.js';

export const MANIFEST_FILE = 'backup.json';
export const DATA_FILES = [ENGINE_FILE, WAREHOUSE_FILE] as const;

const fingerprint = z.object({ sizeBytes: z.int().positive(), sha256: z.string() });
const manifest = z.object({
  format: z.literal(1),
  time: z.iso.datetime(),
  files: z.record(z.enum(DATA_FILES), fingerprint),
});

type Fingerprint = z.output<typeof fingerprint>;
export type Manifest = z.output<typeof manifest>;

export function parseManifest(text: string, source: string): Manifest {
  try {
    return manifest.parse(JSON.parse(text));
  } catch (cause) {
    throw new Error(`${source} does not describe a backup that this version of Waybill can read.`, { cause });
  }
}

export async function fingerprintOf(path: string): Promise<Fingerprint> {
  const hash = createHash('sha256');
  let sizeBytes = 0;
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    hash.update(chunk);
    sizeBytes += chunk.length;
  }
  return { sizeBytes, sha256: hash.digest('hex') };
}

/** Waits until a file's content, or a folder's list of files, is on disk. */
export async function flush(path: string): Promise<void> {
  const handle = await open(path);
  try {
    // Windows cannot flush through a handle that only reads, nor flush a folder.
    if (process.platform !== 'win32') await handle.sync();
  } finally {
    await handle.close();
  }
}
