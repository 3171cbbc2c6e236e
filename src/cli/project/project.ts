import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';

const SOURCE_EXTENSIONS = ['ts', 'js', 'mts', 'mjs'];
const WATCHED_FILE = /\.([cm]?[jt]s|json)$/;
const UNWATCHED = /^(\.|(node_modules|dist|tests?|waybill-data|package-lock\.json)$)/;
const WATCH_INTERVAL_MS = 300;

/** The modules that a worker loads. */
export interface Modules {
  workflows?: string;
  activities?: string;
  functions?: string;
}

export function findModules(folder: string): Modules {
  const find = (name: string): string | undefined =>
    [`src/${name}`, `src/${name}/index`, name, `${name}/index`]
      .flatMap((stem) => SOURCE_EXTENSIONS.map((extension) => join(folder, `${stem}.${extension}`)))
      .find((file) => existsSync(file));
  const modules = { workflows: find('workflows'), activities: find('activities'), functions: find('functions') };
  if (Object.values(modules).some(Boolean)) return modules;
  throw new Error(
    `${folder} has no src/workflows.ts, src/activities.ts or src/functions.ts. \`waybill init\` writes a project.`,
  );
}

export function projectName(folder: string): string {
  const file = join(folder, 'package.json');
  if (!existsSync(file)) return basename(folder);
  try {
    // The decoder drops a byte order mark.
    const { name } = JSON.parse(new TextDecoder().decode(readFileSync(file))) as { name?: unknown };
    return typeof name === 'string' && name ? name : basename(folder);
  } catch (cause) {
    throw new Error(`Cannot read ${file}: ${(cause as Error).message}`, { cause });
  }
}

/** The queue of a project's durable functions. Temporal's worker and the runner cannot take each other's tasks. */
export function durableQueueOf(taskQueue: string): string {
  return `${taskQueue}-durable`;
}

function fingerprint(folder: string): string {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => !UNWATCHED.test(entry.name) && (entry.isDirectory() || WATCHED_FILE.test(entry.name)))
      .map((entry) => {
        const path = join(folder, entry.name);
        if (entry.isDirectory()) return fingerprint(path);
        const stats = statSync(path, { throwIfNoEntry: false });
        return `${path} ${stats?.mtimeMs} ${stats?.size}\n`;
      })
      .join('');
  } catch {
    return ''; // It was removed while being read, or is not ours to read.
  }
}

/**
 * Calls `onChange` once the project's code has changed and then stood still. It polls, because file events are lost in
 * containers' mounts, and on Linux a recursive watch would take in node_modules.
 */
export function watchCode(folder: string, onChange: () => void): NodeJS.Timeout {
  let reported = fingerprint(folder);
  let previous = reported;
  return setInterval(() => {
    const current = fingerprint(folder);
    if (current === previous && current !== reported) {
      reported = current;
      onChange();
    }
    previous = current;
  }, WATCH_INTERVAL_MS);
}
