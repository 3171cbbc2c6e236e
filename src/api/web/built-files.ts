import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { PageSettings } from './settings.js';

const BUILT_FOLDER = fileURLToPath(new URL('../../../dist/web/', import.meta.url));

const MEDIA_TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.md': 'text/plain; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.webmanifest': 'application/manifest+json',
  '.woff2': 'font/woff2',
};

export const PAGE = 'index.html';

export interface BuiltFile {
  mediaType: string;
  etag: string;
  plain: Buffer;
  gzipped: Buffer;
}

/** One app's files. Only names that the build wrote can be asked for, so no request path reaches the file system. */
export class BuiltFiles {
  readonly #folder: string;
  readonly #settings: PageSettings;
  readonly #loaded = new Map<string, BuiltFile>();
  #names: Set<string> | undefined;

  constructor(app: string, settings: PageSettings) {
    this.#folder = join(BUILT_FOLDER, app);
    this.#settings = settings;
  }

  async find(name: string): Promise<BuiltFile | undefined> {
    if (!this.#names && !existsSync(this.#folder)) return undefined;
    this.#names ??= await this.#listNames();
    if (!this.#names.has(name)) return undefined;
    const file = this.#loaded.get(name) ?? (await this.#load(name));
    this.#loaded.set(name, file);
    return file;
  }

  async #listNames(): Promise<Set<string>> {
    const paths = await readdir(this.#folder, { recursive: true });
    return new Set(paths.filter((path) => extname(path) in MEDIA_TYPES).map((path) => path.replaceAll(sep, '/')));
  }

  async #load(name: string): Promise<BuiltFile> {
    let plain = await readFile(join(this.#folder, name));
    if (name === PAGE) {
      const settings = encodeURIComponent(JSON.stringify(this.#settings));
      plain = Buffer.from(plain.toString().replace('PAGE_SETTINGS', settings));
    }
    return {
      mediaType: MEDIA_TYPES[extname(name)] ?? 'application/octet-stream',
      etag: `W/"${createHash('sha256').update(plain).digest('base64url').slice(0, 22)}"`,
      plain,
      gzipped: await promisify(gzip)(plain, { level: 9 }),
    };
  }
}
