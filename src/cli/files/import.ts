import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import type { ImportLine } from '../../api/files/import-route.js';
import type { ImportReport } from '../../warehouse/import/index.js';
import { MAX_IMPORT_BYTES } from '../../warehouse/import/limits.js';
import { fileError } from '../shared/file-errors.js';
import { describeFailure, describeSuccess } from './import-report.js';
import { progressBar } from './progress-bar.js';
import { callSystem, type SystemOptions } from '../shared/running-system.js';

interface ImportFlags extends SystemOptions {
  dryRun?: boolean;
  json?: boolean;
  idempotencyKey?: string;
}

async function readSource(file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (file === '-' ? process.stdin : createReadStream(file)) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > MAX_IMPORT_BYTES) throw new Error(`it is larger than ${MAX_IMPORT_BYTES / 2 ** 20} MiB; split it`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw fileError('read', file, error);
  }
  return Buffer.concat(chunks);
}

async function send(table: string, body: Buffer, flags: ImportFlags): Promise<ImportReport> {
  const { url: _url, json: _json, idempotencyKey, ...options } = flags;
  const query = new URLSearchParams(
    Object.entries(options).flatMap(([name, value]) =>
      [value].flat().map((each): [string, string] => [name, `${each}`]),
    ),
  );
  const headers = new Headers({ accept: 'application/x-ndjson', 'content-type': 'application/octet-stream' });
  if (idempotencyKey !== undefined) headers.set('idempotency-key', encodeURI(idempotencyKey));
  const bar = progressBar();
  let last: ImportLine = {};
  let cause: unknown;
  try {
    bar.show('Reading');
    const response = await callSystem(flags, `/import/${table}?${query.toString()}`, { method: 'POST', headers, body });
    try {
      for await (const line of createInterface(Readable.fromWeb(response.body!))) {
        last = JSON.parse(line) as ImportLine;
        bar.show(flags.dryRun ? 'Checking' : 'Importing', last.progress?.done, last.progress?.total);
      }
    } catch (error) {
      cause = error;
    }
  } finally {
    bar.clear();
  }
  if (last.report) return last.report;
  const lost = 'The connection broke off. Either all of the file was imported or none; --dry-run shows which.';
  throw new Error(last.errors?.[0]?.message ?? lost, { cause });
}

export async function runImport(table: string, file: string, flags: ImportFlags): Promise<void> {
  const report = await send(table, await readSource(file), flags);
  if (flags.json) console.log(JSON.stringify(report));
  if (!report.ok) throw new Error(describeFailure(report, file === '-' ? 'The input' : file));
  if (!flags.json) console.log(describeSuccess(report, table));
}
