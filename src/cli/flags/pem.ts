import { readFileSync } from 'node:fs';

/** Reads the certificate or key that `flag` names. */
export function readPem(flag: string, path: string): Buffer;
export function readPem(flag: string, path: string | undefined): Buffer | undefined;
export function readPem(flag: string, path: string | undefined): Buffer | undefined {
  if (path === undefined) return undefined;
  let content: string;
  try {
    content = readFileSync(path, 'latin1');
  } catch (cause) {
    throw new Error(`Cannot read ${flag} ${path}: ${(cause as NodeJS.ErrnoException).code}`, { cause });
  }
  // PEM is ASCII, so dropping everything else undoes a byte order mark and UTF-16 alike.
  const text = content.replaceAll(/[^\r\n -~]/g, '').replaceAll(/\r\n?/g, '\n');
  if (!text.includes('-----BEGIN ')) throw new Error(`${flag} ${path} is not in PEM form.`);
  return Buffer.from(text);
}
