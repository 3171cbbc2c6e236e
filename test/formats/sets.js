// A set is a folder of compressed files that one version made, and every later one must open.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const SETS_FOLDER = fileURLToPath(new URL('fixtures', import.meta.url));

export const setNumbers = () =>
  existsSync(SETS_FOLDER) ? readdirSync(SETS_FOLDER).filter((name) => /^\d+$/.test(name)) : [];

export function filesIn(folder) {
  return readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
}

function write(path, bytes) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes, { flag: 'wx' });
}

export function packSet(folder, number) {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };
  for (const name of filesIn(folder)) {
    write(join(SETS_FOLDER, number, `${name}.br`), brotliCompressSync(readFileSync(join(folder, name)), { params }));
  }
}

/** Makes `waybill`, as it is built now, the dependency of the projects in the folder. */
export function installWaybill(folder) {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/waybill'));
  symlinkSync(join(ROOT, 'node_modules/@temporalio'), join(folder, 'node_modules/@temporalio'));
}

/** Gives what was recorded with the set. */
export function unpackSet(number, folder) {
  for (const name of filesIn(join(SETS_FOLDER, number))) {
    write(join(folder, name.replace(/\.br$/, '')), brotliDecompressSync(readFileSync(join(SETS_FOLDER, number, name))));
  }
  installWaybill(folder);
  return JSON.parse(readFileSync(join(folder, 'recorded.json'), 'utf8'));
}
