import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { startProcess } from '../../support/processes.js';
import { cleanEnvironment } from '../../support/waybill-process.js';

const ADDON = 'build/Release/better_sqlite3.node';

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** A user's shell: npm's own settings stay, and whatever leads to this repository's packages goes. */
export function userShell(folder) {
  const leadsHere = /^(NODE_PATH|NODE_OPTIONS|INIT_CWD|GIT_.*|npm_(?!config_).*|npm_config_local_prefix)$/;
  const prebuilds = join(folder, 'prebuilds');
  const env = {
    ...Object.fromEntries(Object.entries(cleanEnvironment()).filter(([name]) => !leadsHere.test(name))),
    PATH: process.env.PATH.split(delimiter)
      .filter((path) => !path.includes('node_modules'))
      .join(delimiter),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_better_sqlite3_local_prebuilds: prebuilds,
  };

  function start(cwd, command, ...args) {
    const started = startProcess(command, args, { cwd, env });
    onTestFinished(() => started.kill());
    return started;
  }

  /** Runs a command that has to succeed, and gives what it printed. */
  async function run(cwd, command, ...args) {
    const { exited, output } = start(cwd, command, ...args);
    expect(await exited, `${[command, ...args].join(' ')}\n${output()}`).toBe(0);
    return output();
  }

  /**
   * Compiling SQLite takes minutes. Its install script first looks in a folder for a binary of the very version, Node and
   * platform, so one that `owner` has is put there. Every script still runs, and any other version is compiled.
   */
  async function shareSqliteOf(owner) {
    const source = join(owner, 'node_modules/better-sqlite3');
    const { version } = readJson(source, 'package.json');
    const { platform, arch, versions } = process;
    const archive = join(prebuilds, `better-sqlite3-v${version}-node-v${versions.modules}-${platform}-${arch}.tar.gz`);
    if (existsSync(archive)) return;
    mkdirSync(prebuilds, { recursive: true });
    await run(source, 'tar', '-czf', archive, ADDON);
  }

  return { start, run, shareSqliteOf };
}
