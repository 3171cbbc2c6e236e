import { createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { fileError } from '../shared/file-errors.js';
import { callSystem, type SystemOptions } from '../shared/running-system.js';

export async function runExport(
  table: string,
  file: string,
  options: SystemOptions & { format: string; from?: string; to?: string },
): Promise<void> {
  if (file === '-' && options.format === 'xlsx' && process.stdout.isTTY)
    throw new Error('Name a file for the workbook.');
  const { format, from, to } = options;
  const query = new URLSearchParams({ format, ...(from && { from }), ...(to && { to }) });
  const body = (await callSystem(options, `/export/${table}?${query.toString()}`)).body!;
  if (file === '-') {
    // A reader such as `head` may stop early.
    return await pipeline(body, process.stdout).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') throw error;
    });
  }
  // An export that breaks off must not pass for a whole one, or replace one. A device or a pipe is written directly.
  const isSpecial = (await stat(file).catch(() => undefined))?.isFile() === false;
  const partial = isSpecial ? file : `${file}.${process.pid}.part`;
  try {
    await pipeline(body, createWriteStream(partial));
    if (!isSpecial) await rename(partial, file);
  } catch (error) {
    if (!isSpecial) await rm(partial, { force: true });
    throw fileError('write', file, error);
  }
  console.log(`Exported ${table} to ${file}.`);
}
