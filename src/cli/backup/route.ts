import type { FastifyInstance } from 'fastify';
import { createReadStream, rmSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { STALLED_READER_MS } from '../../api/traffic.js';
import { backUpSqlite, WaybillError } from '../../database/index.js';
import { ENGINE_FILE, WAREHOUSE_FILE } from '../data/storage.js';
import { DATA_FILES, fingerprintOf, type Manifest } from './manifest.js';

const SCRATCH_FOLDER = 'backup-in-progress';

export interface BackupSource {
  dataFolder: string;
  /** Absent unless both the engine and the warehouse are embedded. */
  backUpEngine: ((file: string) => Promise<void>) | undefined;
}

/** A line with the manifest, and then each file. */
async function* contents(folder: string, manifest: Manifest): AsyncGenerator<Buffer> {
  yield Buffer.from(`${JSON.stringify(manifest)}\n`);
  for (const name of DATA_FILES) yield* createReadStream(join(folder, name));
}

/** `POST /backup` */
export async function backupRoute(server: FastifyInstance, { dataFolder, backUpEngine }: BackupSource): Promise<void> {
  const scratch = join(dataFolder, SCRATCH_FOLDER);
  let isRunning = false;
  function tidy(): void {
    isRunning = false;
    try {
      rmSync(scratch, { recursive: true, force: true });
    } catch (err) {
      server.log.warn({ err }, `Cannot remove ${scratch}`);
    }
  }
  if (backUpEngine) tidy();

  server.post('/backup', async (request, reply) => {
    await server.authorize(request, 'operator');
    if (!backUpEngine) {
      throw new WaybillError(
        'CONFLICT',
        'This system keeps data in PostgreSQL or Temporal. Back it up with their tools.',
      );
    }
    if (isRunning) throw new WaybillError('CONFLICT', 'Another backup is being made.');
    isRunning = true;
    let manifest: Manifest;
    try {
      await mkdir(scratch, { recursive: true });
      await backUpEngine(join(scratch, ENGINE_FILE));
      // Nothing may be awaited between the end of that copy and the start of this one: they are the same instant.
      const time = new Date().toISOString();
      await backUpSqlite(join(dataFolder, WAREHOUSE_FILE), join(scratch, WAREHOUSE_FILE));
      const files = {
        [ENGINE_FILE]: await fingerprintOf(join(scratch, ENGINE_FILE)),
        [WAREHOUSE_FILE]: await fingerprintOf(join(scratch, WAREHOUSE_FILE)),
      };
      manifest = { format: 1, time, files };
    } catch (error) {
      tidy();
      throw new WaybillError('UNAVAILABLE', `The server could not copy its data: ${(error as Error).message}`);
    }
    if (reply.raw.destroyed) return tidy();
    const body = Readable.from(contents(scratch, manifest), { objectMode: false }).on('close', tidy);
    reply.raw.setTimeout(STALLED_READER_MS);
    return await reply.type('application/octet-stream').header('cache-control', 'no-store').send(body);
  });
}
